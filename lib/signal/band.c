#include "signal/band.h"

#include "base/util.h"
#include "signal/decimator.h"
#include "signal/simd.h"

#include <kiss_fftr.h>
#include <stdlib.h>

static const double WIDEST_BIN_HZ = 3.5;

struct band {
    const struct history *history;
    int size, top_bin;
    kiss_fftr_cfg fft;
    float *window, *windowed;

    int64_t frame_count;    /* frames before this one have been transformed, or passed over */
    float complex *spectra; /* [frame % BAND_FRAMES][plane][size / 2 + 1] */
};

/* The least of 16, 20 and 25 times a power of two that will do: these transform fastest. */
static int frame_size(double rate)
{
    static const int factors[] = {16, 20, 25};
    for (int scale = 2;; scale *= 2)
        for (size_t i = 0; i < COUNT(factors); i++)
            if (rate / (factors[i] * scale) <= WIDEST_BIN_HZ)
                return factors[i] * scale;
}

struct band *band_create(const struct history *history)
{
    struct band *band = calloc(1, sizeof *band);
    if (!band)
        return NULL;
    int size = frame_size(history->rate);
    *band = (struct band){.history = history, .size = size};
    band->top_bin = (int)fmin(BAND_EDGE_HZ * size / history->rate, size / 2.0 - 1);
    band->fft = kiss_fftr_alloc(size, 0, NULL, NULL);
    band->window = calloc(size, sizeof *band->window);
    band->windowed = calloc(size, sizeof *band->windowed);
    band->spectra = calloc(BAND_FRAMES * history->planes * (size / 2 + 1), sizeof *band->spectra);
    if (!band->fft || !band->window || !band->windowed || !band->spectra) {
        band_destroy(band);
        return NULL;
    }
    for (int i = 0; i < size; i++)
        band->window[i] = (1 - crealf(phasor((double)i / size))) * 2 / (float)size;
    return band;
}

void band_destroy(struct band *band)
{
    if (!band)
        return;
    kiss_fftr_free(band->fft);
    free(band->window);
    free(band->windowed);
    free(band->spectra);
    free(band);
}

double band_bin_hz(const struct band *band)
{
    return band->history->rate / band->size;
}

int band_top_bin(const struct band *band)
{
    return band->top_bin;
}

static float complex *spectrum(const struct band *band, int64_t frame, int plane)
{
    int planes = band->history->planes;
    return band->spectra +
           (frame % BAND_FRAMES * planes + MIN(plane, planes - 1)) * (band->size / 2 + 1);
}

static void catch_up(struct band *band)
{
    int size = band->size, hop = size / 2;
    int64_t complete = band->history->count / hop;
    for (int64_t frame = MAX(band->frame_count, complete - BAND_FRAMES); frame < complete;
         frame++) {
        for (int plane = 0; plane < band->history->planes; plane++) {
            const float *samples = history_at(band->history, plane, (frame - 1) * hop);
#pragma omp simd
            for (int i = 0; i < size; i++)
                band->windowed[i] = samples[i] * band->window[i];
            kiss_fftr(band->fft, band->windowed, (kiss_fft_cpx *)spectrum(band, frame, plane));
        }
    }
    band->frame_count = complete;
}

/* Adds the power of bins from to to - 1 of first + weight * right, at steps of step. */
HOT static void add_power(const float complex *first, const float complex *right,
                          float complex weight, int from, int to, float *power, int step)
{
    for (int bin = from; bin < to; bin++)
        power[(bin - from) * step] += power_of(first[bin] + times(weight, right[bin]));
}

void band_power(struct band *band, int frames, enum view view, int first_bin, int count,
                float *power)
{
    catch_up(band);
    frames = (int)MIN(frames, band->frame_count);
    float complex weight = view_right_weight(view);
    int low = MAX(first_bin, -band->top_bin), high = MIN(first_bin + count, band->top_bin + 1);
    int middle = CLAMP(0, low, high);
    memset(power, 0, count * sizeof *power);
    if (low >= high || frames == 0)
        return;
    for (int64_t frame = band->frame_count - frames; frame < band->frame_count; frame++) {
        const float complex *first = spectrum(band, frame, view_first_plane(view));
        const float complex *right = spectrum(band, frame, 1);
        /* Each plane is real, so below zero its spectrum is the mirrored conjugate. */
        if (low < middle)
            add_power(first, right, conjf(weight), 1 - middle, 1 - low,
                      power + (middle - 1 - first_bin), -1);
        add_power(first, right, weight, middle, high, power + (middle - first_bin), 1);
    }
    for (int i = 0; i < count; i++)
        power[i] /= (float)frames;
}
