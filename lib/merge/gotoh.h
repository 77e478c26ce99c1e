/* Gotoh's sequence alignment with affine gap costs, limited to a band round the diagonal. */
#ifndef NVX_MERGE_GOTOH_H
#define NVX_MERGE_GOTOH_H

#include "merge/copy.h"

enum edit_step { STEP_BOTH, STEP_FIRST, STEP_SECOND }; /* which copy has a character here */

struct edit_path {
    unsigned char *steps;
    size_t count;
};

/*
 * The caller frees the steps. What lies beyond the end of a copy that was cut short costs nothing.
 * False if the lengths are too unlike, or memory ran out.
 */
bool gotoh_align(const struct copy *first, const struct copy *second, struct edit_path *path);

#endif
