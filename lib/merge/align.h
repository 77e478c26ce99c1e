/* Lays two copies side by side, and says whether they are of one text. See nvx-merge(1). */
#ifndef NVX_MERGE_ALIGN_H
#define NVX_MERGE_ALIGN_H

#include "merge/gotoh.h"

/*
 * Whether the texts clearly differ by more than damage and being cut short. One sure figure is
 * enough. True also if memory ran out, so that no warning is taken for a repeat.
 */
bool align_differs(const struct message *first, const struct message *second);

struct alignment {
    struct edit_path path;
    size_t agreed, conflicts; /* places where both copies can be read */
};

/* False if they clearly differ, as above. Otherwise the caller frees the path's steps. */
bool align_copies(const struct copy *first, const struct copy *second, struct alignment *alignment);

#endif
