/*
 * Chooses which copy leads where the alignment is in doubt. To fill stars from both could double,
 * drop or move a figure there, so the other copy may only confirm or dispute.
 */
#ifndef NVX_MERGE_SLIP_H
#define NVX_MERGE_SLIP_H

#include "merge/gotoh.h"

/*
 * For each step, the copy that leads: STEP_FIRST or STEP_SECOND, or STEP_BOTH when both are heard.
 * The caller frees it. NULL if memory ran out.
 */
unsigned char *ambiguity_leaders(const struct copy *first, const struct copy *second,
                                 const struct edit_path *path);

#endif
