/* Turns aligned copies into message records, with the same decoder and framer as a single copy. */
#ifndef NVX_COMBINE_READOUT_H
#define NVX_COMBINE_READOUT_H

#include "combine/profile.h"
#include "message/record.h"

/*
 * Appends the message to the array, or a fragment if its header stays in doubt. Appends nothing if
 * the first copy is the only one of its message. Returns the set of the copies that were joined.
 */
unsigned readout_records(const struct profile *profile, bool russian, json_t *records);

#endif
