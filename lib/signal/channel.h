/*
 * The channel filter: 500 Hz round one signal, at 9 to 18 complex samples a bit, with carriers and
 * strong neighbours removed.
 *
 * It uses band-pass sampling and no mixer, so the tones keep their own frequencies, and the
 * passband can follow a drift with no step in phase. The bit clock works in fractions of a sample,
 * so no rate needs to be exact.
 */
#ifndef NVX_SIGNAL_CHANNEL_H
#define NVX_SIGNAL_CHANNEL_H

#include "signal/search.h"

enum { CHANNEL_MAX_RATE = 1800 };

#define CHANNEL_MAX_DELAY 0.55 /* seconds by which its end lags the history */

struct channel;

/* The history must outlive it. NULL if memory is short. */
struct channel *channel_create(const struct history *history);
void channel_destroy(struct channel *channel);

/* Starts again at a time in seconds, or as soon after it as the history reaches. */
void channel_open(struct channel *channel, struct candidate candidate, double from);

/* Adds what is new in the history, with the passband round centre_hz. */
void channel_update(struct channel *channel, double centre_hz);

/* The present setting of the filter. The samples are the input times gain. */
struct passband {
    enum downmix downmix;
    double centre_hz;
    float gain;
};

struct passband channel_passband(const struct channel *channel);

/* The filter that a sample has passed, at the channel's own rate: 2 * reach + 1 centred taps. */
struct channel_taps {
    const float *real, *imaginary;
    int reach;
};

enum { CHANNEL_MAX_REACH = 64 };
struct channel_taps channel_taps(const struct channel *channel, int64_t sample);

/* Whether carriers stay in the samples that are filtered from now on. At first they do not. */
void channel_keep_carriers(struct channel *channel, bool keep);

/* From now on, channel_read passes its samples to subtract, which removes other stations. */
typedef void channel_subtraction(void *context, const struct channel *channel, int64_t first,
                                 int count, float complex *samples);
void channel_set_subtraction(struct channel *channel, channel_subtraction *subtract, void *context);

double channel_rate(const struct channel *channel);
double channel_begin(const struct channel *channel);
double channel_end(const struct channel *channel);

/* Sample n belongs to the time n / rate. Those not held are 0. */
void channel_read(const struct channel *channel, int64_t first, int count, float complex *samples);

#endif
