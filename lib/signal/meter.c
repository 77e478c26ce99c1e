#include "signal/meter.h"

#include "base/util.h"
#include "signal/simd.h"

/* In units of full scale, chosen. Squares of LIMIT can be summed in a float. */
static const float NEARLY_FULL = 0.985f, LIMIT = 1e10f;

HOT static void add(struct meter *meter, float *samples, size_t count)
{
    float squares = 0, first = CLAMP(samples[0], -LIMIT, LIMIT);
    int clipped = 0, changed = 0;
#pragma omp simd reduction(+ : squares, clipped, changed)
    for (size_t i = 0; i < count; i++) {
        float sample = CLAMP(samples[i], -LIMIT, LIMIT);
        samples[i] = sample;
        squares += sample * sample;
        clipped += fabsf(sample) > NEARLY_FULL;
        changed += sample != first;
    }
    meter->count += (double)count;
    meter->squares += squares;
    meter->clipped += clipped;
    meter->alive |= changed > 0;
}

void meter_add(struct meter *meter, float *samples, size_t count)
{
    add(meter, samples, count);
}

double meter_level_db(const struct meter *meter)
{
    return 10 * log10(meter->squares / fmax(meter->count, 1) + 1e-15);
}

/* A crash of static may touch full scale; a level that is too high does so in 2 % of samples. */
bool meter_clipping(const struct meter *meter)
{
    return meter->clipped > 0.02 * meter->count;
}
