#include "signal/decimator.h"

#include "signal/lowpass.h"
#include "signal/simd.h"

#include <stdlib.h>

/* Both chosen. 7800 Hz leaves a transition band of 1300 Hz beyond the two band edges. */
static const double MIN_RATE = 7800;
static const double STOP_DB = 75;

enum { LANES = 8, GROUPS = 8 };

struct decimator {
    double rate, offset_hz;
    int planes;
    size_t factor, tap_count, size;
    float (*taps)[LANES]; /* each lane has the filter, one output later than the lane before */
    float *mixer[2];      /* cosine and sine of the offset over one run */

    double turns;      /* the mixer's phase at the start of the run */
    float *samples[2]; /* the last tap_count samples, then the run's input */
    float memory[];
};

/* The number of samples that LANES consecutive outputs depend on. */
INLINE size_t span_of(size_t factor, size_t tap_count)
{
    return tap_count + (LANES - 1) * factor;
}

struct decimator *decimator_create(double rate, int planes, double offset_hz)
{
    size_t factor = (size_t)fmax(1, rate / MIN_RATE), size = factor * DECIMATOR_OUTPUT;
    size_t tap_count = 0;
    if (factor > 1) /* aliases may fall between the band's edge and half the new rate */
        tap_count = lowpass_length(1 / (double)factor - 2 * BAND_EDGE_HZ / rate, STOP_DB);
    size_t floats = 3 * tap_count + 4 * size + LANES * span_of(factor, tap_count);
    struct decimator *decimator = calloc(1, sizeof *decimator + floats * sizeof(float));
    if (!decimator)
        return NULL;
    *decimator = (struct decimator){rate, offset_hz, planes, factor, tap_count, .size = size};
    float *lowpass = decimator->memory, *next = lowpass + tap_count;
    for (int plane = 0; plane < 2; plane++, next += tap_count + 2 * size) {
        decimator->samples[plane] = next;
        decimator->mixer[plane] = next + tap_count + size;
    }
    decimator->taps = (float(*)[LANES])next;
    lowpass_design(lowpass, (int)tap_count, 0.5 / (double)factor, STOP_DB);
    for (size_t i = 0; i < tap_count; i++)
        for (size_t lane = 0; lane < LANES; lane++)
            decimator->taps[i + lane * factor][lane] = lowpass[i];
    for (size_t i = 0; i < size && offset_hz != 0; i++) {
        float complex turn = phasor(-offset_hz * (double)i / rate);
        decimator->mixer[0][i] = crealf(turn);
        decimator->mixer[1][i] = cimagf(turn);
    }
    return decimator;
}

void decimator_destroy(struct decimator *decimator)
{
    free(decimator);
}

double decimator_rate(const struct decimator *decimator)
{
    return decimator->rate / (double)decimator->factor;
}

double decimator_delay(const struct decimator *decimator)
{
    return decimator->tap_count ? ((double)decimator->tap_count + 1) / 2 / decimator->rate : 0;
}

size_t decimator_input_size(const struct decimator *decimator)
{
    return decimator->size;
}

float *decimator_input(struct decimator *decimator, int plane)
{
    return decimator->samples[plane] + decimator->tap_count;
}

HOT static void mix(struct decimator *decimator)
{
    float *i = decimator_input(decimator, 0), *q = decimator_input(decimator, 1);
    const float *cosine = decimator->mixer[0], *sine = decimator->mixer[1];
    float complex start = phasor(decimator->turns);
    float start_cosine = crealf(start), start_sine = cimagf(start);
    size_t size = decimator->size;
#pragma omp simd
    for (size_t n = 0; n < size; n++) {
        float c = cosine[n] * start_cosine - sine[n] * start_sine;
        float s = cosine[n] * start_sine + sine[n] * start_cosine;
        float mixed = i[n] * c - q[n] * s;
        q[n] = i[n] * s + q[n] * c;
        i[n] = mixed;
    }
    decimator->turns =
        fmod(decimator->turns - decimator->offset_hz * (double)size / decimator->rate, 1);
}

/*
 * Each sample is multiplied by the taps that it meets in LANES consecutive outputs, so no sum runs
 * across a vector. GROUPS such vectors share each load of the taps, and keep the adders busy.
 */
HOT static void decimate(const struct decimator *decimator, const float *samples, float *output)
{
    size_t step = LANES * decimator->factor,
           span = span_of(decimator->factor, decimator->tap_count);
    for (size_t n = 0; n < DECIMATOR_OUTPUT; n += GROUPS * LANES, samples += GROUPS * step) {
        float sums[GROUPS][LANES] = {0};
        for (size_t i = 0; i < span; i++)
#pragma GCC unroll 8
            for (size_t group = 0; group < GROUPS; group++)
                for (size_t lane = 0; lane < LANES; lane++)
                    sums[group][lane] += decimator->taps[i][lane] * samples[group * step + i];
        memcpy(output + n, sums, sizeof sums);
    }
}

void decimator_run(struct decimator *decimator, float output[2][DECIMATOR_OUTPUT])
{
    if (decimator->offset_hz != 0)
        mix(decimator);
    for (int plane = 0; plane < 2 && plane < decimator->planes; plane++) {
        float *samples = decimator->samples[plane];
        if (decimator->factor == 1)
            memcpy(output[plane], samples, sizeof output[plane]);
        else
            decimate(decimator, samples, output[plane]);
        memmove(samples, samples + decimator->size, decimator->tap_count * sizeof *samples);
    }
}
