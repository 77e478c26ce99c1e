/*
 * Finds where another alignment, a rival, is nearly as likely as the one found. A star may stand
 * for nothing, and a fade may be miscounted, so TH*E and T*HE could be of THE just as KE*P and K*EP
 * are of KEEP.
 */
#ifndef NVX_MERGE_AMBIGUITY_H
#define NVX_MERGE_AMBIGUITY_H

#include "merge/gotoh.h"

/*
 * For each place on the path, by the number of characters before it in the two copies together:
 * whether some rival does not pass there. The caller frees it. NULL if memory ran out.
 */
bool *ambiguity_find(const struct copy *first, const struct copy *second,
                     const struct edit_path *path);

#endif
