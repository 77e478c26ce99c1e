/* The cheapest way to turn one copy into another (Gotoh's alignment, in a band). */
#ifndef NVX_MERGE_PATH_H
#define NVX_MERGE_PATH_H

#include "merge/copy.h"

enum path_step { STEP_BOTH, STEP_FIRST, STEP_SECOND }; /* which copy has a character here */

struct path {
    unsigned char *steps;
    size_t count;
};

/*
 * The caller frees the steps. What lies beyond the end of a copy that was cut short costs nothing.
 * False if the lengths are too unlike, or memory ran out.
 */
bool path_find(const struct copy *first, const struct copy *second, struct path *path);

#endif
