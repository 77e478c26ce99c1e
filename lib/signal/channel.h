/*
 * One signal cut out of the band: 500 Hz of it, free of steady carriers, at 13 to 17 complex
 * samples to the bit.
 *
 * Nothing is mixed. Each bin of the band goes to its place modulo the size of a small inverse
 * transform, which is sampling below the carrier: the tones keep their own frequencies, and the
 * passband can follow a drift with no step in phase. The bit clock works in fractions of a sample,
 * so no rate needs to be exact.
 */
#ifndef NVX_SIGNAL_CHANNEL_H
#define NVX_SIGNAL_CHANNEL_H

#include "signal/search.h"

enum { CHANNEL_MOST_RATE = 1750 };

struct channel;

/* The band must outlive it. NULL if memory is short. */
struct channel *channel_create(const struct band *band);
void channel_destroy(struct channel *channel);

/* Starts anew at a time in seconds, or as soon after it as the band remembers. */
void channel_open(struct channel *channel, struct candidate candidate, double from);

/* Adds what is new in the band, with the passband round centre_hz. */
void channel_update(struct channel *channel, double centre_hz);

double channel_rate(const struct channel *channel);
double channel_begin(const struct channel *channel);
double channel_end(const struct channel *channel);

/* Sample n belongs to the time n / rate. Those not held are 0. */
void channel_read(const struct channel *channel, int64_t first, int count, float complex *samples);

#endif
