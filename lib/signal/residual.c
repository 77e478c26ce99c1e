#include "signal/residual.h"

#include "base/util.h"
#include "signal/simd.h"

#include <stdlib.h>

/* PIECE is in samples of a channel. The history has less than 16 kHz, so MAX_FACTOR is enough. */
enum { PIECE = 128, MAX_FACTOR = 16, TAPS = 4 };

static const double PERIODOGRAM_SECONDS = 2; /* the most that RESIDUAL_FRAMES can cover */

struct residual {
    const struct history *input;
    struct history *history;
    struct periodogram *periodogram;
};

struct residual *residual_create(const struct history *history)
{
    struct residual *residual = calloc(1, sizeof *residual);
    if (!residual)
        return NULL;
    residual->input = history;
    residual->history = history_create(history->rate, history->planes);
    if (residual->history)
        residual->periodogram = periodogram_create(residual->history);
    if (!residual->periodogram) {
        residual_destroy(residual);
        return NULL;
    }
    return residual;
}

void residual_destroy(struct residual *residual)
{
    if (!residual)
        return;
    periodogram_destroy(residual->periodogram);
    history_destroy(residual->history);
    free(residual);
}

/* Cubic Lagrange interpolation of a band-pass signal, at x from 0 to 1 after the second sample. */
static void design_interpolator(double x, double turns_per_sample, float complex taps[TAPS])
{
    for (int i = 0; i < TAPS; i++) {
        double weight = 1;
        for (int j = 0; j < TAPS; j++)
            weight *= j == i ? 1 : (x + 1 - j) / (i - j);
        taps[i] = (float)weight * phasor(turns_per_sample * (x + 1 - i));
    }
}

/* Subtracts the real part of the interpolated samples from every factor'th sample of a plane. */
HOT static void subtract_phase(const float complex *samples, const float complex taps[TAPS],
                               float complex weight, int factor, float *plane)
{
    float values[PIECE] = {0};
    for (int i = 0; i < TAPS; i++) {
        float complex tap = cmul(taps[i], weight);
        for (int n = 0; n < PIECE; n++)
            values[n] += crealf(cmul(samples[n + i], tap));
    }
    for (int n = 0; n < PIECE; n++, plane += factor)
        *plane -= values[n];
}

static void subtract_signal(const struct track *track, int64_t first, int factor,
                            float planes[2][PIECE * MAX_FACTOR])
{
    float complex samples[PIECE + TAPS - 1], taps[TAPS];
    if (!replica_read(track->replica, first - 1, COUNT(samples), samples))
        return;
    struct passband passband = channel_passband(track->channel);
    float complex right = conjf(downmix_right_weight(passband.downmix));
    for (int phase = 0; phase < factor; phase++) {
        /* Sample n of a channel lies half a sample before sample n * factor of the history. */
        design_interpolator((phase + 0.5) / factor,
                            passband.centre_hz / channel_rate(track->channel), taps);
        /* A real signal is twice the real part of its positive frequencies. */
        subtract_phase(samples, taps, right == 0 ? 2 : 1, factor,
                       planes[downmix_first_plane(passband.downmix)] + phase);
        if (right != 0)
            subtract_phase(samples, taps, right, factor, planes[1] + phase);
    }
}

struct periodogram *residual_periodogram(struct residual *residual, const struct tracks *tracks,
                                         double until)
{
    struct history *history = residual->history;
    int factor = (int)lround(history->rate / channel_rate(tracks->each[0].channel));
    int length = PIECE * factor;
    int64_t needed = (int64_t)((until - PERIODOGRAM_SECONDS) * history->rate) / length * length;
    history->count = MAX(history->count, needed);
    while ((double)(history->count + length) <= until * history->rate) {
        float planes[2][PIECE * MAX_FACTOR];
        for (int plane = 0; plane < history->planes; plane++)
            memcpy(planes[plane], history_at(residual->input, plane, history->count),
                   length * sizeof **planes);
        for (int i = 0; i < tracks->count; i++)
            subtract_signal(&tracks->each[i], history->count / factor, factor, planes);
        history_add(history, (const float *[]){planes[0], planes[1]}, NULL, length);
    }
    return residual->periodogram;
}
