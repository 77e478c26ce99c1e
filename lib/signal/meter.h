/* An RMS level meter, which also detects a constant input and clipping. */
#ifndef NVX_SIGNAL_METER_H
#define NVX_SIGNAL_METER_H

#include <stdbool.h>
#include <stddef.h>

/* Start with {0}. */
struct meter {
    double count, squares, clipped;
    float first[2]; /* the first sample of each plane */
    bool alive;     /* a later one differs */
};

/* Measures the first one or two channels, the planes, of count interleaved frames. */
void meter_add(struct meter *meter, const float *frames, size_t count, int channels, int planes);

double meter_level_db(const struct meter *meter);
bool meter_dead(const struct meter *meter);
bool meter_clipping(const struct meter *meter);

#endif
