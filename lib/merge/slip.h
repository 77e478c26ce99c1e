/*
 * Where the alignment is in doubt, to fill stars from both copies could double, drop or move a
 * figure. There one copy leads, and the other may only confirm or dispute it.
 */
#ifndef NVX_MERGE_SLIP_H
#define NVX_MERGE_SLIP_H

#include "merge/path.h"

/*
 * For each step, the copy that leads: STEP_FIRST or STEP_SECOND, or STEP_BOTH when both are heard.
 * The caller frees it. NULL if memory ran out.
 */
unsigned char *slip_leaders(const struct copy *first, const struct copy *second,
                            const struct path *path);

#endif
