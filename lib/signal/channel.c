#include "signal/channel.h"

#include "base/util.h"
#include "signal/lowpass.h"
#include "signal/notch.h"
#include "signal/simd.h"

#include <stddef.h>
#include <stdlib.h>

enum { PIECE = 64, MAX_TAPS = 512, KEPT = HISTORY_SECONDS * CHANNEL_MAX_RATE };
enum { ROOM = (KEPT / NOTCH_SURVEY + 10) * NOTCH_SURVEY, DROPPED = 8 * NOTCH_SURVEY };

static const double CUTOFF_HZ = 265, TRANSITION_HZ = 130, STOP_DB = 60, RETUNE_HZ = 4;

struct channel {
    const struct history *history;
    struct notch *notch;
    int factor, tap_count;
    float lowpass[MAX_TAPS];

    enum downmix downmix;
    float gain; /* keeps the arithmetic in range at any level of input */
    double centre_hz;
    float taps[2][MAX_TAPS]; /* real and imaginary */
    int64_t first;
    int count;
    float complex samples[ROOM];
};

struct channel *channel_create(const struct history *history)
{
    struct channel *channel = calloc(1, sizeof *channel);
    if (!channel)
        return NULL;
    channel->history = history;
    channel->factor = (int)ceil(history->rate / CHANNEL_MAX_RATE);
    channel->tap_count = lowpass_length(TRANSITION_HZ / history->rate, STOP_DB);
    lowpass_design(channel->lowpass, channel->tap_count, CUTOFF_HZ / history->rate, STOP_DB);
    channel->notch = notch_create(channel_rate(channel));
    if (!channel->notch) {
        free(channel);
        return NULL;
    }
    return channel;
}

void channel_destroy(struct channel *channel)
{
    if (channel)
        notch_destroy(channel->notch);
    free(channel);
}

double channel_rate(const struct channel *channel)
{
    return channel->history->rate / channel->factor;
}

double channel_begin(const struct channel *channel)
{
    return (double)channel->first / channel_rate(channel);
}

double channel_end(const struct channel *channel)
{
    return (double)(channel->first + channel->count) / channel_rate(channel);
}

/* Turned about its middle, the filter shifts no phase wherever its passband lies. */
static void tune(struct channel *channel, double centre_hz)
{
    channel->centre_hz = centre_hz;
    for (int i = 0; i < channel->tap_count; i++) {
        double seconds = ((channel->tap_count - 1) / 2.0 - i) / channel->history->rate;
        float complex tap = channel->gain * channel->lowpass[i] * phasor(centre_hz * seconds);
        channel->taps[0][i] = crealf(tap);
        channel->taps[1][i] = cimagf(tap);
    }
}

void channel_open(struct channel *channel, struct candidate candidate, double from)
{
    double oldest = (double)channel->history->count / channel->history->rate - HISTORY_SECONDS;
    channel->downmix = candidate.downmix;
    channel->gain = 0.01f / sqrtf(candidate.power);
    channel->first = (int64_t)(fmax(fmax(from, oldest), 0) * channel_rate(channel));
    channel->count = 0;
    notch_reset(channel->notch);
    tune(channel, candidate.centre_hz);
    channel_update(channel, candidate.centre_hz);
}

/* Adds a piece of one plane, filtered and weighted. Four outputs share each load of a tap. */
HOT static void filter(const struct channel *channel, const float *in, float complex weight,
                       float complex *out)
{
    const float *real = channel->taps[0], *imaginary = channel->taps[1];
    ptrdiff_t step = channel->factor, count = channel->tap_count;
    for (int n = 0; n < PIECE; n += 4, in += 4 * step) {
        float r0 = 0, r1 = 0, r2 = 0, r3 = 0, i0 = 0, i1 = 0, i2 = 0, i3 = 0;
#pragma omp simd reduction(+ : r0, r1, r2, r3, i0, i1, i2, i3)
        for (ptrdiff_t i = 0; i < count; i++) {
            r0 += real[i] * in[i];
            i0 += imaginary[i] * in[i];
            r1 += real[i] * in[i + step];
            i1 += imaginary[i] * in[i + step];
            r2 += real[i] * in[i + 2 * step];
            i2 += imaginary[i] * in[i + 2 * step];
            r3 += real[i] * in[i + 3 * step];
            i3 += imaginary[i] * in[i + 3 * step];
        }
        out[n] += cmul(weight, complex_of(r0, i0));
        out[n + 1] += cmul(weight, complex_of(r1, i1));
        out[n + 2] += cmul(weight, complex_of(r2, i2));
        out[n + 3] += cmul(weight, complex_of(r3, i3));
    }
}

static void add_piece(struct channel *channel, int64_t input)
{
    if (channel->count == ROOM) {
        channel->first += DROPPED;
        channel->count -= DROPPED;
        memmove(channel->samples, channel->samples + DROPPED,
                channel->count * sizeof *channel->samples);
    }
    float complex *piece = channel->samples + channel->count;
    float complex weight = downmix_right_weight(channel->downmix);
    memset(piece, 0, PIECE * sizeof *piece);
    filter(channel, history_at(channel->history, downmix_first_plane(channel->downmix), input), 1,
           piece);
    if (weight != 0)
        filter(channel, history_at(channel->history, 1, input), weight, piece);
    notch_run(channel->notch, piece, PIECE);
    channel->count += PIECE;
    if (channel->count % NOTCH_SURVEY == 0)
        notch_survey(channel->notch, piece + PIECE - NOTCH_SURVEY, channel->centre_hz);
}

void channel_update(struct channel *channel, double centre_hz)
{
    if (fabs(centre_hz - channel->centre_hz) > RETUNE_HZ)
        tune(channel, centre_hz);
    for (;;) {
        int64_t input =
            (channel->first + channel->count) * channel->factor - channel->tap_count / 2;
        if (input + PIECE * channel->factor + channel->tap_count > channel->history->count)
            return;
        add_piece(channel, input);
    }
}

void channel_read(const struct channel *channel, int64_t first, int count, float complex *samples)
{
    int64_t from = MAX(first, channel->first);
    int64_t to = MIN(first + count, channel->first + channel->count);
    memset(samples, 0, count * sizeof *samples);
    if (from < to)
        memcpy(samples + (from - first), channel->samples + (from - channel->first),
               (size_t)(to - from) * sizeof *samples);
}
