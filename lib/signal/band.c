#include "signal/band.h"

#include "base/util.h"
#include "signal/decimator.h"
#include "signal/simd.h"

#include <kiss_fftr.h>
#include <stdlib.h>

static const double WIDEST_BIN_HZ = 3.4;

struct band {
    double rate;
    int planes, size, top_bin;
    kiss_fftr_cfg fft;
    float *window, *windowed;
    float complex *transformed;

    float *samples; /* [plane][size] */
    int filled;
    int64_t frame_count;
    float complex *spectra; /* [frame % BAND_FRAMES][plane][top_bin + 1] */
};

/* The least of 4, 5 and 6 times a power of two that will do: these transform fastest. */
static int frame_size(double rate)
{
    for (int scale = 4;; scale *= 2)
        for (int factor = 4; factor <= 6; factor++)
            if (rate / (factor * scale) <= WIDEST_BIN_HZ)
                return factor * scale;
}

struct band *band_create(double rate, int planes)
{
    struct band *band = calloc(1, sizeof *band);
    if (!band)
        return NULL;
    int size = frame_size(rate);
    *band = (struct band){.rate = rate, .planes = planes, .size = size, .filled = size / 2};
    band->top_bin = (int)fmin(BAND_EDGE_HZ * size / rate, size / 2.0 - 1);
    band->fft = kiss_fftr_alloc(size, 0, NULL, NULL);
    band->window = calloc(size, sizeof *band->window);
    band->windowed = calloc(size, sizeof *band->windowed);
    band->transformed = calloc(size / 2 + 1, sizeof *band->transformed);
    band->samples = calloc(planes * size, sizeof *band->samples);
    band->spectra = calloc(BAND_FRAMES * planes * (band->top_bin + 1), sizeof *band->spectra);
    if (!band->fft || !band->window || !band->windowed || !band->transformed || !band->samples ||
        !band->spectra) {
        band_destroy(band);
        return NULL;
    }
    for (int i = 0; i < size; i++)
        band->window[i] = (float)((1 - cos(TAU * i / size)) * 2 / size);
    return band;
}

void band_destroy(struct band *band)
{
    if (!band)
        return;
    kiss_fftr_free(band->fft);
    free(band->window);
    free(band->windowed);
    free(band->transformed);
    free(band->samples);
    free(band->spectra);
    free(band);
}

double band_bin_hz(const struct band *band)
{
    return band->rate / band->size;
}

int band_top_bin(const struct band *band)
{
    return band->top_bin;
}

int64_t band_frame_count(const struct band *band)
{
    return band->frame_count;
}

static float complex *spectrum(const struct band *band, int64_t frame, int plane)
{
    return band->spectra + (frame % BAND_FRAMES * band->planes + plane) * (band->top_bin + 1);
}

static void add_frame(struct band *band)
{
    int size = band->size;
    for (int plane = 0; plane < band->planes; plane++) {
        float *samples = band->samples + plane * size;
#pragma omp simd
        for (int i = 0; i < size; i++)
            band->windowed[i] = samples[i] * band->window[i];
        kiss_fftr(band->fft, band->windowed, (kiss_fft_cpx *)band->transformed);
        memcpy(spectrum(band, band->frame_count, plane), band->transformed,
               (band->top_bin + 1) * sizeof *band->transformed);
        memcpy(samples, samples + size / 2, size / 2 * sizeof *samples);
    }
    band->filled = size / 2;
    band->frame_count++;
}

size_t band_feed(struct band *band, const float *const planes[2], size_t count)
{
    count = MIN(count, (size_t)(band->size - band->filled));
    for (int plane = 0; plane < band->planes; plane++)
        memcpy(band->samples + plane * band->size + band->filled, planes[plane],
               count * sizeof(float));
    band->filled += (int)count;
    if (band->filled == band->size)
        add_frame(band);
    return count;
}

void band_read(const struct band *band, int64_t frame, enum view view, int first_bin, int count,
               float complex *bins)
{
    static const float complex right_weight[] = {
        [VIEW_BOTH] = 1, [VIEW_OPPOSED] = -1, [VIEW_IQ] = I};
    const float complex *left = spectrum(band, frame, view == VIEW_RIGHT);
    const float complex *right = spectrum(band, frame, band->planes - 1);
    float complex weight = right_weight[view];
    int low = MAX(first_bin, -band->top_bin), high = MIN(first_bin + count, band->top_bin + 1);

    memset(bins, 0, count * sizeof *bins);
    for (int bin = low; bin < MIN(high, 0); bin++)
        bins[bin - first_bin] = conjf(left[-bin]) + times(weight, conjf(right[-bin]));
    for (int bin = MAX(low, 0); bin < high; bin++)
        bins[bin - first_bin] = left[bin] + times(weight, right[bin]);
}

void band_power(const struct band *band, int frames, enum view view, int first_bin, int count,
                float *power)
{
    enum { PIECE = 256 };
    float complex bins[PIECE];
    frames = (int)MIN(frames, band->frame_count);
    memset(power, 0, count * sizeof *power);
    for (int64_t frame = band->frame_count - frames; frame < band->frame_count; frame++) {
        for (int done = 0; done < count; done += PIECE) {
            int piece = MIN(PIECE, count - done);
            band_read(band, frame, view, first_bin + done, piece, bins);
            for (int i = 0; i < piece; i++)
                power[done + i] += power_of(bins[i]) * (1 / (float)frames);
        }
    }
}
