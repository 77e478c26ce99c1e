/*
 * Suboptimal alignments by a max-sum forward-backward pass: finds where another alignment is nearly
 * as likely as the best one.
 *
 * A star may stand for no character, and a fade may be miscounted. So TH*E and T*HE could be copies
 * of THE, just as KE*P and K*EP are copies of KEEP. Filling stars from both copies could double,
 * drop or move a digit there. One copy therefore leads, and the other may only confirm or dispute
 * its characters.
 */
#ifndef NVX_MERGE_AMBIGUITY_H
#define NVX_MERGE_AMBIGUITY_H

#include "merge/gotoh.h"

/*
 * For each step, the copy that leads: STEP_FIRST or STEP_SECOND, or STEP_BOTH if both may give
 * characters. The caller frees the result. NULL if memory ran out.
 */
unsigned char *ambiguity_leaders(const struct copy *first, const struct copy *second,
                                 const struct edit_path *path);

#endif
