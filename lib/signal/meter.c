#include "signal/meter.h"

#include "signal/simd.h"

static const float NEARLY_FULL = 0.985f; /* of full scale; chosen */

enum { LANES = 16 };

/* The squares are doubles, so that where the input is cut does not change the level. */
INLINE void add_samples(struct meter *meter, const float *samples, size_t count, size_t stride)
{
    double squares[LANES] = {0};
    int clipped[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 4
        for (size_t lane = 0; lane < LANES; lane++) {
            float sample = samples[(i + lane) * stride];
            squares[lane] += (double)sample * sample;
            clipped[lane] += fabsf(sample) > NEARLY_FULL;
        }
    for (size_t lane = 0; lane < LANES; lane++, i++) {
        float last = i < count ? samples[i * stride] : 0;
        meter->squares += squares[lane] + (double)last * last;
        meter->clipped += clipped[lane] + (fabsf(last) > NEARLY_FULL);
    }
    meter->count += (double)count;
}

HOT static void add_frames(struct meter *meter, const float *frames, size_t count, size_t channels,
                           size_t planes)
{
    if (channels == planes)
        add_samples(meter, frames, count * planes, 1);
    else
        for (size_t plane = 0; plane < planes; plane++)
            add_samples(meter, frames + plane, count, channels);
}

void meter_add(struct meter *meter, const float *frames, size_t count, int channels, int planes)
{
    for (int plane = 0; plane < planes && count > 0 && !meter->alive; plane++) {
        if (meter->count == 0)
            meter->first[plane] = frames[plane];
        for (size_t n = 0; n < count && !meter->alive; n++)
            meter->alive = frames[n * channels + plane] != meter->first[plane];
    }
    add_frames(meter, frames, count, channels, planes);
}

double meter_level_db(const struct meter *meter)
{
    return 10 * log10(meter->squares / fmax(meter->count, 1) + 1e-15);
}

bool meter_dead(const struct meter *meter)
{
    return !meter->alive && meter->count > 0;
}

/* A crash of static may touch full scale; a level that is too high does so in 2 % of samples. */
bool meter_clipping(const struct meter *meter)
{
    return meter->clipped > 0.02 * meter->count;
}
