/* An RMS level meter, which also detects a constant input and clipping. */
#ifndef NVX_SIGNAL_METER_H
#define NVX_SIGNAL_METER_H

#include <stdbool.h>
#include <stddef.h>

/* Start with {0}. */
struct meter {
    double count, squares, clipped;
    bool alive;
};

/* Also limits the samples to what later arithmetic can square and add. */
void meter_add(struct meter *meter, float *samples, size_t count);

double meter_level_db(const struct meter *meter);
bool meter_clipping(const struct meter *meter);

#endif
