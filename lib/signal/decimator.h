/*
 * Digital down-converter: a mixer moves a chosen frequency to zero, and a decimating FIR filter
 * keeps BAND_EDGE_HZ on each side of it.
 */
#ifndef NVX_SIGNAL_DECIMATOR_H
#define NVX_SIGNAL_DECIMATOR_H

#include <stddef.h>

enum { BAND_EDGE_HZ = 3250 };

struct decimator;

/* planes is 1, or 2 for stereo and IQ; only IQ can have an offset. NULL if memory is short. */
struct decimator *decimator_create(double rate, int planes, double offset_hz);
void decimator_destroy(struct decimator *decimator);

double decimator_rate(const struct decimator *decimator);
double decimator_delay(const struct decimator *decimator); /* seconds */

/* Each call takes the same number of samples, about 20 ms, which the caller puts here. */
size_t decimator_input_size(const struct decimator *decimator);
float *decimator_input(struct decimator *decimator, int plane);

enum { DECIMATOR_OUTPUT = 128 };
void decimator_run(struct decimator *decimator, float output[2][DECIMATOR_OUTPUT]);

#endif
