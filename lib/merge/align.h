/* Aligns two copies, and decides whether they are the same text. nvx-merge(1) has the rules. */
#ifndef NVX_MERGE_ALIGN_H
#define NVX_MERGE_ALIGN_H

#include "merge/gotoh.h"

/* What the other copy shows to be wrong in one copy, beyond its stars. */
struct defects {
    size_t lost;   /* characters that it lacks, with no star at that place */
    size_t others; /* those that it lacks beside a star, or has wrong with a low weight */
};

struct alignment {
    struct edit_path path;
    size_t agreed, conflicts;  /* places where both copies can be read */
    struct defects defects[2]; /* of the first copy, and of the second */
};

/*
 * Whether the texts differ only by reception errors and a missing end. One sure digit makes them
 * different. So does a lack of memory, so that no warning is taken for a repeat. After true, the
 * caller frees the path's steps.
 */
bool align_copies(const struct copy *first, const struct copy *second, struct alignment *alignment);

/* The same for messages, of which only the defects are given. */
bool align_messages(const struct message *first, const struct message *second,
                    struct defects defects[2]);

#endif
