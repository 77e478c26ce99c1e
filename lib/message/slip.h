/*
 * Where one copy has lost or gained characters among stars, several alignments are as good, and to
 * fill stars from both copies could double or move a figure. There, only one copy is heard.
 */
#ifndef NVX_MESSAGE_SLIP_H
#define NVX_MESSAGE_SLIP_H

#include "message/path.h"

/*
 * For each step, the copy whose character there is to count as '*': STEP_FIRST or STEP_SECOND, or
 * STEP_BOTH when both are heard. The caller frees it. NULL if memory ran out.
 */
unsigned char *slip_silenced(const struct copy *first, const struct copy *second,
                             const struct path *path);

#endif
