/* Aligns two copies, and decides whether they are the same text. nvx-merge(1) has the rules. */
#ifndef NVX_MERGE_ALIGN_H
#define NVX_MERGE_ALIGN_H

#include "merge/gotoh.h"

/*
 * Whether the texts differ by more than reception errors and a missing end. One sure digit is
 * enough. Also true if memory ran out, so that no warning is taken for a repeat.
 */
bool align_differs(const struct message *first, const struct message *second);

struct alignment {
    struct edit_path path;
    size_t agreed, conflicts; /* places where both copies can be read */
};

/* False if they clearly differ, as above. Otherwise the caller frees the path's steps. */
bool align_copies(const struct copy *first, const struct copy *second, struct alignment *alignment);

#endif
