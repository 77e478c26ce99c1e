/* Links the files into which a recorder has split one recording. */
#ifndef NVX_DECODE_JOIN_H
#define NVX_DECODE_JOIN_H

#include "recordings.h"

/* A part follows another on the same frequency if it begins when that one ends, or soon after. */
void join_by_time(struct part *parts, size_t count);

/* Each part follows the one before it. */
void join_all(struct part *parts, size_t count);

#endif
