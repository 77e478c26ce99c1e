/*
 * Divides the input among the bands of a frequency plan. Wide IQ is band-pass filtered for each
 * band and undersampled at 62 to 94 kHz, so that no demodulator works at the full rate. The band is
 * not mixed down: it folds to its own frequency modulo the new rate, where the demodulator's mixer
 * finds it. Any other input is passed on as it is.
 */
#ifndef NVX_SIGNAL_CHANNELIZER_H
#define NVX_SIGNAL_CHANNELIZER_H

#include "signal/dial.h"

struct channelizer;

/* band is an index in the plan. The bands take turns in the same way, however the input is cut. */
typedef void channelizer_sink(void *context, size_t band, const float *frames, size_t count);

/* The plan must have a band. NULL if memory is short. */
struct channelizer *channelizer_create(const struct dial_plan *plan, channelizer_sink *sink,
                                       void *context);
void channelizer_destroy(struct channelizer *channelizer);

/* The band's configuration, for a demodulator that is fed by the sink. */
struct demodulator_config channelizer_output(const struct dial_band *band);

void channelizer_feed(struct channelizer *channelizer, const float *frames, size_t count);

#endif
