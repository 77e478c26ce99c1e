#include "signal/decimator.h"

#include "signal/lowpass.h"
#include "signal/simd.h"

#include <stdlib.h>

/* Both chosen. 7800 Hz leaves a transition band of 1300 Hz beyond the two band edges. */
static const double MIN_RATE = 7800;
static const double STOP_DB = 75;

struct decimator {
    double rate, offset_hz;
    int planes;
    size_t factor, tap_count, size;
    float *taps;
    float *mixer[2]; /* cosine and sine of the offset over one run */

    double turns;      /* the mixer's phase at the start of the run */
    float *samples[2]; /* the last tap_count samples, then the run's input */
};

struct decimator *decimator_create(double rate, int planes, double offset_hz)
{
    size_t factor = (size_t)fmax(1, rate / MIN_RATE), size = factor * DECIMATOR_OUTPUT;
    size_t tap_count = 0;
    if (factor > 1) /* aliases may fall between the band's edge and half the new rate */
        tap_count = lowpass_length(1 / (double)factor - 2 * BAND_EDGE_HZ / rate, STOP_DB);
    struct decimator *decimator = malloc(sizeof *decimator);
    float *memory = calloc(3 * tap_count + 4 * size, sizeof *memory);
    if (!decimator || !memory) {
        free(decimator);
        free(memory);
        return NULL;
    }
    *decimator =
        (struct decimator){rate, offset_hz, planes, factor, tap_count, size, .taps = memory};
    for (int plane = 0; plane < 2; plane++) {
        decimator->samples[plane] = memory + tap_count + plane * (tap_count + 2 * size);
        decimator->mixer[plane] = decimator->samples[plane] + tap_count + size;
    }
    lowpass_design(decimator->taps, (int)tap_count, 0.5 / (double)factor, STOP_DB);
    for (size_t i = 0; i < size && offset_hz != 0; i++) {
        float complex turn = phasor(-offset_hz * (double)i / rate);
        decimator->mixer[0][i] = crealf(turn);
        decimator->mixer[1][i] = cimagf(turn);
    }
    return decimator;
}

void decimator_destroy(struct decimator *decimator)
{
    if (decimator)
        free(decimator->taps);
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

/* Four outputs at once share each load of a tap, and keep the adders busy. */
HOT static void decimate(const struct decimator *decimator, const float *samples, float *output)
{
    const float *taps = decimator->taps;
    size_t step = decimator->factor, count = decimator->tap_count;
    for (size_t n = 0; n < DECIMATOR_OUTPUT; n += 4, samples += 4 * step) {
        float a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
        for (size_t i = 0; i < count; i++) {
            a += taps[i] * samples[i];
            b += taps[i] * samples[i + step];
            c += taps[i] * samples[i + 2 * step];
            d += taps[i] * samples[i + 3 * step];
        }
        memcpy(output + n, (float[]){a, b, c, d}, 4 * sizeof *output);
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
