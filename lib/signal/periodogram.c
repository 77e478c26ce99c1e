#include "signal/periodogram.h"

#include "base/util.h"
#include "signal/simd.h"

#include <kiss_fftr.h>
#include <stdbool.h>
#include <stdlib.h>

/* Chosen, so that a carrier covers few of the 20 bins in a spectral peak of the signal. */
static const double MAX_BIN_HZ = 3.4;
static const float STEADY = 2; /* chosen: the largest power ratio between two frames of noise */

struct periodogram {
    const struct history *history;
    int size, top_bin, stride;
    kiss_fftr_cfg fft;
    float *window, *windowed;
    float energy;       /* of the frame that was transformed last */
    int64_t changed_at; /* the history's count when that last differed from the one before */

    int64_t held[PERIODOGRAM_FRAMES]; /* the frame in each slot of spectra, plus 1 */
    float complex *spectra;           /* [slot][plane][size / 2 + 1] */
};

/* The smallest of 16, 20 and 25 times a power of two that is enough: their FFTs are fastest. */
static int frame_size(double rate)
{
    static const int factors[] = {16, 20, 25};
    for (int scale = 2;; scale *= 2)
        for (size_t i = 0; i < COUNT(factors); i++)
            if (rate / (factors[i] * scale) <= MAX_BIN_HZ)
                return factors[i] * scale;
}

struct periodogram *periodogram_create(const struct history *history)
{
    struct periodogram *periodogram = calloc(1, sizeof *periodogram);
    if (!periodogram)
        return NULL;
    int size = frame_size(history->rate);
    *periodogram = (struct periodogram){.history = history, .size = size, .stride = 1};
    periodogram->top_bin = (int)fmin(PERIODOGRAM_TOP_HZ * size / history->rate, size / 2.0 - 1);
    periodogram->fft = kiss_fftr_alloc(size, 0, NULL, NULL);
    periodogram->window = calloc(size, sizeof *periodogram->window);
    periodogram->windowed = calloc(size, sizeof *periodogram->windowed);
    periodogram->spectra =
        calloc(PERIODOGRAM_FRAMES * history->planes * (size / 2 + 1), sizeof *periodogram->spectra);
    if (!periodogram->fft || !periodogram->window || !periodogram->windowed ||
        !periodogram->spectra) {
        periodogram_destroy(periodogram);
        return NULL;
    }
    for (int i = 0; i < size; i++)
        periodogram->window[i] = (1 - crealf(phasor((double)i / size))) * 2 / (float)size;
    return periodogram;
}

void periodogram_destroy(struct periodogram *periodogram)
{
    if (!periodogram)
        return;
    kiss_fftr_free(periodogram->fft);
    free(periodogram->window);
    free(periodogram->windowed);
    free(periodogram->spectra);
    free(periodogram);
}

double periodogram_bin_hz(const struct periodogram *periodogram)
{
    return periodogram->history->rate / periodogram->size;
}

int periodogram_top_bin(const struct periodogram *periodogram)
{
    return periodogram->top_bin;
}

void periodogram_set_stride(struct periodogram *periodogram, int stride)
{
    int64_t span = (int64_t)PERIODOGRAM_FRAMES * stride * periodogram->size / 2;
    bool steady = periodogram->history->count - periodogram->changed_at > span;
    periodogram->stride = steady ? stride : 1;
}

static float complex *spectrum(const struct periodogram *periodogram, int64_t slot, int plane)
{
    int planes = periodogram->history->planes;
    return periodogram->spectra +
           (slot * planes + MIN(plane, planes - 1)) * (periodogram->size / 2 + 1);
}

HOT static void transform(struct periodogram *periodogram, int64_t frame, int64_t slot)
{
    int size = periodogram->size;
    if (periodogram->held[slot] == frame + 1)
        return;
    periodogram->held[slot] = frame + 1;
    float energy = 0;
    for (int plane = 0; plane < periodogram->history->planes; plane++) {
        const float *samples = history_at(periodogram->history, plane, (frame - 1) * (size / 2));
        float *windowed = periodogram->windowed;
#pragma omp simd reduction(+ : energy)
        for (int i = 0; i < size; i++) {
            windowed[i] = samples[i] * periodogram->window[i];
            energy += windowed[i] * windowed[i];
        }
        kiss_fftr(periodogram->fft, windowed, (kiss_fft_cpx *)spectrum(periodogram, slot, plane));
    }
    if (energy > STEADY * periodogram->energy || STEADY * energy < periodogram->energy)
        periodogram->changed_at = periodogram->history->count;
    periodogram->energy = energy;
}

/* Adds the power of count bins of first + weight * right. */
HOT static void add_power(const float complex *first, const float complex *right,
                          float complex weight, int count, float *restrict power)
{
    if (weight == 0)
        for (int i = 0; i < count; i++)
            power[i] += power_of(first[i]);
    else
        for (int i = 0; i < count; i++)
            power[i] += power_of(first[i] + cmul(weight, right[i]));
}

/* The mean power of count bins from a bin that is not negative. */
static void average(struct periodogram *periodogram, int frames, int plane, float complex weight,
                    int bin, int count, float *power)
{
    int stride = periodogram->stride;
    int64_t complete =
        (periodogram->history->count / (periodogram->size / 2) + stride - 1) / stride;
    frames = count > 0 ? (int)MIN(frames, complete) : 0;
    for (int64_t n = complete - frames; n < complete; n++) {
        int64_t slot = n % PERIODOGRAM_FRAMES;
        transform(periodogram, n * stride, slot);
        add_power(spectrum(periodogram, slot, plane) + bin, spectrum(periodogram, slot, 1) + bin,
                  weight, count, power);
    }
    float share = 1 / (float)MAX(frames, 1);
    for (int i = 0; i < count; i++)
        power[i] *= share;
}

void periodogram_power(struct periodogram *periodogram, int frames, enum downmix downmix,
                       int first_bin, int count, float *power)
{
    float complex weight = downmix_right_weight(downmix);
    int low = MAX(first_bin, -periodogram->top_bin),
        high = MIN(first_bin + count, periodogram->top_bin + 1);
    int middle = CLAMP(0, low, high), plane = downmix_first_plane(downmix);
    memset(power, 0, count * sizeof *power);
    if (low >= high)
        return;
    float *negative = power + (low - first_bin), *positive = power + (middle - first_bin);
    average(periodogram, frames, plane, weight, middle, high - middle, positive);
    /* Each plane is real, so below zero its spectrum is the mirrored conjugate. */
    average(periodogram, frames, plane, conjf(weight), 1 - middle, middle - low, negative);
    for (int i = 0, j = middle - low - 1; i < j; i++, j--) {
        float kept = negative[i];
        negative[i] = negative[j];
        negative[j] = kept;
    }
}
