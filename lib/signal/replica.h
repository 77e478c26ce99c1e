/*
 * Decision-directed remodulation: builds a copy of a received signal from its decoded bits, so that
 * the signal can be subtracted. share/doc/algorithm.md has the equations.
 *
 * The ideal CPFSK waveform is multiplied by two things that are fitted by least squares. A complex
 * gain for each bit follows the fading. A table for each pair of adjacent bits holds the shape
 * that the transmitter and all filters give to the edge between them.
 */
#ifndef NVX_SIGNAL_REPLICA_H
#define NVX_SIGNAL_REPLICA_H

#include "signal/bit_window.h"

struct replica;

/* The rate is that of the channels. NULL if memory is short. */
struct replica *replica_create(double rate);
void replica_destroy(struct replica *replica);

/* Forgets the fitted shape, for a new station. */
void replica_restart(struct replica *replica);

/* Forgets the samples and bits from this time on. */
void replica_truncate(struct replica *replica, double time);

/*
 * Remodulates a decoded window of at most REPLICA_MAX_BITS, in place of all from its start on. The
 * shape is learnt from its first `decided` bits, which will not be decoded again.
 */
enum { REPLICA_MAX_BITS = 64 };
void replica_fit(struct replica *replica, const struct channel *channel,
                 const struct bit_window *window, int decided);

/* The time up to which it has samples. */
double replica_end(const struct replica *replica);

/* The mean power of the last fit. */
float replica_power(const struct replica *replica);

/* Gives samples as channel_read does, at a gain of 1. False, with no samples, if it has none. */
bool replica_read(const struct replica *replica, int64_t first, int count, float complex *samples);

/*
 * How well the bits of a decoded window from first_bit on agree with those of the replica, from 0
 * to 1. It takes the best polarity, and the best delay of up to max_delay seconds either way.
 */
float replica_agreement(const struct replica *replica, const struct bit_window *window,
                        int first_bit, double max_delay);

#endif
