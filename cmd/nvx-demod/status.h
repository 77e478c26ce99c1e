/* The status records of a receiver. See nvx-streams(5). */
#ifndef NVX_DEMOD_STATUS_H
#define NVX_DEMOD_STATUS_H

#include "receivers.h"
#include "signal/dial.h"
#include "signal/meter.h"

/* A band that is not a channel gets a record only while it has a signal. fault may be NULL. */
void status_write(const struct input_state *input, const struct meter *meter,
                  const struct dial_band *band, struct demodulator *demodulator, bool with_spectrum,
                  const char *fault);

void status_write_stall(const struct input_state *input, const struct dial_band *band,
                        const char *why);

#endif
