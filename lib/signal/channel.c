#include "signal/channel.h"

#include "base/util.h"
#include "signal/canceller.h"
#include "signal/lowpass.h"
#include "signal/narrow_filter.h"
#include "signal/simd.h"

#include <stddef.h>
#include <stdlib.h>

enum { PIECE = 64, MAX_TAPS = 512, KEPT = HISTORY_SECONDS * CHANNEL_MAX_RATE };
enum { WIDE_REACH = 26 }; /* derived: half of lowpass_length at CHANNEL_MAX_RATE */
_Static_assert((int)NARROW_REACH <= CHANNEL_MAX_REACH, "the longest filter");
enum { DROPPED = 16384, ROOM = KEPT + DROPPED + 2 * FRAME_MAX_LENGTH };

/* Chosen: flat to 200 Hz on each side, so that a signal is still heard after a small retuning. */
static const double CUTOFF_HZ = 265, TRANSITION_HZ = 130, STOP_DB = 60, RETUNE_HZ = 4;

struct channel {
    const struct history *history;
    struct canceller *canceller;
    struct narrow_filter narrow;
    int factor, tap_count;
    float lowpass[MAX_TAPS];
    channel_subtraction *subtract;
    void *context;
    bool keeps_carriers;

    enum downmix downmix;
    float gain; /* keeps the arithmetic in range at any level of input */
    double centre_hz;
    float taps[2][MAX_TAPS];                /* real and imaginary */
    float wide_taps[2][2 * WIDE_REACH + 1]; /* the same filter at the output rate */
    int64_t first;
    /* The numbers of samples that have passed the band-pass, the canceller and the narrow filter.
     */
    int filtered, cancelled, count;
    float gate[FRAME_MAX_LENGTH]; /* the blanker's gain for the samples after cancelled */
    float complex samples[ROOM];
    bool narrowed[ROOM]; /* whether the narrow filter was active */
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
    channel->canceller = canceller_create(channel_rate(channel));
    if (!channel->canceller) {
        free(channel);
        return NULL;
    }
    return channel;
}

void channel_destroy(struct channel *channel)
{
    if (channel)
        canceller_destroy(channel->canceller);
    free(channel);
}

struct passband channel_passband(const struct channel *channel)
{
    return (struct passband){channel->downmix, channel->centre_hz, channel->gain};
}

struct channel_taps channel_taps(const struct channel *channel, int64_t sample)
{
    if (channel->narrowed[sample - channel->first])
        return (struct channel_taps){channel->narrow.taps[0], channel->narrow.taps[1],
                                     NARROW_REACH};
    return (struct channel_taps){channel->wide_taps[0], channel->wide_taps[1], WIDE_REACH};
}

void channel_keep_carriers(struct channel *channel, bool keep)
{
    channel->keeps_carriers = keep;
}

void channel_set_subtraction(struct channel *channel, channel_subtraction *subtract, void *context)
{
    channel->subtract = subtract;
    channel->context = context;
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

static void tune(struct channel *channel, double centre_hz)
{
    channel->centre_hz = centre_hz;
    lowpass_shift(channel->lowpass, channel->tap_count, centre_hz / channel->history->rate,
                  channel->gain, channel->taps[0], channel->taps[1]);
    float wide[2 * WIDE_REACH + 1];
    lowpass_design(wide, COUNT(wide), CUTOFF_HZ / channel_rate(channel), STOP_DB);
    lowpass_shift(wide, COUNT(wide), centre_hz / channel_rate(channel), 1, channel->wide_taps[0],
                  channel->wide_taps[1]);
    narrow_filter_tune(&channel->narrow, channel_rate(channel), centre_hz);
}

void channel_open(struct channel *channel, struct candidate candidate, double from)
{
    double oldest = (double)channel->history->count / channel->history->rate - HISTORY_SECONDS;
    channel->downmix = candidate.downmix;
    channel->gain = 0.01f / sqrtf(candidate.power);
    channel->first = (int64_t)(fmax(fmax(from, oldest), 0) * channel_rate(channel));
    channel->filtered = channel->cancelled = channel->count = 0;
    channel->narrow = (struct narrow_filter){0};
    canceller_reset(channel->canceller);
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

static void read_gate(const struct channel *channel, int64_t first, float *gate)
{
    int factor = channel->factor;
    const float *blanked = history_blanked_at(channel->history, first * factor - factor / 2);
    float total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < PIECE * factor; i++)
        total += blanked[i];
    for (int n = 0; n < PIECE; n++) {
        float sum = 0;
        for (int i = 0; i < factor && total > 0; i++)
            sum += blanked[n * factor + i];
        gate[n] = 1 - sum / (float)factor;
    }
}

static void add_piece(struct channel *channel, int64_t input)
{
    if (channel->filtered + PIECE > ROOM) {
        channel->first += DROPPED;
        channel->filtered -= DROPPED;
        channel->cancelled -= DROPPED;
        channel->count -= DROPPED;
        memmove(channel->samples, channel->samples + DROPPED,
                channel->filtered * sizeof *channel->samples);
        memmove(channel->narrowed, channel->narrowed + DROPPED, channel->count);
    }
    float complex *piece = channel->samples + channel->filtered;
    float complex weight = downmix_right_weight(channel->downmix);
    memset(piece, 0, PIECE * sizeof *piece);
    filter(channel, history_at(channel->history, downmix_first_plane(channel->downmix), input), 1,
           piece);
    if (weight != 0)
        filter(channel, history_at(channel->history, 1, input), weight, piece);
    read_gate(channel, channel->first + channel->filtered,
              channel->gate + channel->filtered - channel->cancelled);
    channel->filtered += PIECE;
}

static void clean_hop(struct channel *channel, int hop)
{
    if (channel->keeps_carriers)
        canceller_reset(channel->canceller);
    else
        canceller_run(channel->canceller, channel->samples + channel->cancelled, channel->gate,
                      channel->centre_hz);
    memcpy(channel->gate, channel->gate + hop, hop * sizeof *channel->gate);
    channel->cancelled += hop;
    int count = channel->cancelled - NARROW_REACH - channel->count;
    narrow_filter_run(&channel->narrow, channel->samples + channel->count, count);
    memset(channel->narrowed + channel->count, channel->narrow.active, count);
    channel->count += count;
}

void channel_update(struct channel *channel, double centre_hz)
{
    int hop = canceller_hop(channel->canceller);
    if (fabs(centre_hz - channel->centre_hz) > RETUNE_HZ)
        tune(channel, centre_hz);
    for (;;) {
        int64_t input =
            (channel->first + channel->filtered) * channel->factor - channel->tap_count / 2;
        if (input + PIECE * channel->factor + channel->tap_count > channel->history->count)
            return;
        add_piece(channel, input);
        if (channel->filtered == channel->cancelled + 2 * hop)
            clean_hop(channel, hop);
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
    if (from < to && channel->subtract)
        channel->subtract(channel->context, channel, from, (int)(to - from),
                          samples + (from - first));
}
