/* The records of soft symbols, which carry one reception to nvx-merge. See nvx-streams(5). */
#ifndef NVX_MESSAGE_SOFT_H
#define NVX_MESSAGE_SOFT_H

#include "message/record.h"
#include "sitor/segmenter.h"

/* A new reference, or NULL if memory ran out. khz may be NaN. */
json_t *soft_record(const struct segment *segment, double khz, bool russian);

/* "now" replaces a missing time. Returns NULL, or what is wrong. */
const char *soft_read(struct segment *segment, const json_t *record, double now);

#endif
