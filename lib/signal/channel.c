#include "signal/channel.h"

#include "base/util.h"
#include "signal/canceller.h"
#include "signal/fir.h"
#include "signal/lowpass.h"
#include "signal/narrow_filter.h"
#include "signal/simd.h"

#include <stdlib.h>

enum { PIECE = FIR_BLOCK, KEPT = HISTORY_SECONDS * CHANNEL_MAX_RATE };
enum { WIDE_REACH = 26 }; /* derived: half of lowpass_length at CHANNEL_MAX_RATE */
_Static_assert((int)NARROW_REACH <= CHANNEL_MAX_REACH, "the longest filter");
enum { DROPPED = 16384, ROOM = KEPT + DROPPED + 2 * FRAME_MAX_LENGTH };

/* Chosen: flat to 200 Hz on each side, so that a signal is still heard after a small retuning. */
static const double CUTOFF_HZ = 265, TRANSITION_HZ = 130, STOP_DB = 60, RETUNE_HZ = 4;

struct channel {
    const struct history *history;
    struct canceller *canceller;
    struct narrow_filter narrow;
    float coarse_lowpass[FIR_MAX_TAPS], wide_lowpass[FIR_MAX_TAPS];
    channel_subtraction *subtract;
    void *context;
    bool keeps_carriers;

    enum downmix downmix;
    float gain; /* keeps the arithmetic in range at any level of input */
    double centre_hz;
    /* The band-pass: a short filter decimates, and a steep one follows at the lower rate. */
    struct fir coarse, wide;
    float decimated[2][2 * PIECE]; /* real and imaginary; the last piece and the one before */
    int64_t first;
    /* How many samples have passed the band-pass, the canceller and the narrow filter. */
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
    struct fir *coarse = &channel->coarse, *wide = &channel->wide;
    coarse->factor = (int)ceil(history->rate / CHANNEL_MAX_RATE);
    double rate = channel_rate(channel), used_hz = 2 * CUTOFF_HZ + TRANSITION_HZ;
    coarse->count = lowpass_length((rate - used_hz) / history->rate, STOP_DB);
    lowpass_design(channel->coarse_lowpass, coarse->count, 0.5 / coarse->factor, STOP_DB);
    *wide = (struct fir){.count = 2 * WIDE_REACH + 1, .factor = 1};
    lowpass_design(channel->wide_lowpass, wide->count, CUTOFF_HZ / rate, STOP_DB);
    channel->canceller = canceller_create(rate);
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
    return (struct channel_taps){channel->wide.real, channel->wide.imaginary, WIDE_REACH};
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
    return channel->history->rate / channel->coarse.factor;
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
    struct fir *coarse = &channel->coarse, *wide = &channel->wide;
    lowpass_shift(channel->coarse_lowpass, coarse->count, centre_hz / channel->history->rate,
                  channel->gain, coarse->real, coarse->imaginary);
    lowpass_shift(channel->wide_lowpass, wide->count, centre_hz / channel_rate(channel), 1,
                  wide->real, wide->imaginary);
    narrow_filter_tune(&channel->narrow, channel_rate(channel), centre_hz);
}

/* The first sample of the history that is decimated for the piece that begins at first. */
static int64_t input_for(const struct channel *channel, int64_t first)
{
    return (first + WIDE_REACH) * channel->coarse.factor - channel->coarse.count / 2;
}

static bool is_in_history(const struct channel *channel, int64_t first)
{
    return input_for(channel, first + PIECE) + channel->coarse.count <= channel->history->count;
}

static void decimate(struct channel *channel, int64_t first)
{
    float *real = channel->decimated[0] + PIECE, *imaginary = channel->decimated[1] + PIECE;
    float complex weight = downmix_right_weight(channel->downmix);
    int64_t input = input_for(channel, first);
    for (int part = 0; part < 2; part++) {
        memcpy(channel->decimated[part], channel->decimated[part] + PIECE, PIECE * sizeof *real);
        memset(channel->decimated[part] + PIECE, 0, PIECE * sizeof *real);
    }
    fir_add(&channel->coarse,
            history_at(channel->history, downmix_first_plane(channel->downmix), input), 1, real,
            imaginary);
    if (weight != 0)
        fir_add(&channel->coarse, history_at(channel->history, 1, input), weight, real, imaginary);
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
    decimate(channel, channel->first - PIECE);
    channel_update(channel, candidate.centre_hz);
}

static void read_gate(const struct channel *channel, int64_t first, float *gate)
{
    int factor = channel->coarse.factor;
    int64_t input = first * factor - factor / 2;
    const float *blanked = history_blanked_at(channel->history, input);
    float sums[PIECE] = {0};
    for (int i = 0; i < factor && input < channel->history->blanked_until; i++)
        for (int n = 0; n < PIECE; n++)
            sums[n] += blanked[n * factor + i];
    for (int n = 0; n < PIECE; n++)
        gate[n] = 1 - sums[n] / (float)factor;
}

static void add_piece(struct channel *channel)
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
    float real[PIECE] = {0}, imaginary[PIECE] = {0};
    decimate(channel, channel->first + channel->filtered);
    for (int part = 0; part < 2; part++)
        fir_add(&channel->wide, channel->decimated[part] + (PIECE - 2 * WIDE_REACH), part ? I : 1,
                real, imaginary);
    for (int n = 0; n < PIECE; n++)
        channel->samples[channel->filtered + n] = complex_of(real[n], imaginary[n]);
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
    while (is_in_history(channel, channel->first + channel->filtered)) {
        add_piece(channel);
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
