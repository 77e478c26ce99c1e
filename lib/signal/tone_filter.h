/* Matched filters (integrate and dump) for the two tones: their amplitude and phase in a bit. */
#ifndef NVX_SIGNAL_TONE_FILTER_H
#define NVX_SIGNAL_TONE_FILTER_H

#include "signal/channel.h"

enum {
    NOMINAL_BAUD = 100,
    NOMINAL_SHIFT_HZ = 170,
    TONES_MAX_BITS = 512,
    TIMING_PHASES = 12, /* timings tried within one bit */
    TONE_FILTER_CAPACITY = (TONES_MAX_BITS + 16) * (CHANNEL_MAX_RATE / NOMINAL_BAUD + 1),
};

/* The synchronisation parameters of a signal: its bit clock and its tones. */
struct sync {
    double start, period; /* of the next bit, in seconds */
    double centre_hz, shift_hz;
    double turns; /* the phase at start of the oscillator that stands for centre_hz */
};

/* The lower tone, then the higher. Phases are those at the middle of the bit. */
struct bit_tones {
    float complex tone[2];
};

/* Running sums of the samples, mixed with each tone. */
struct tone_filter {
    struct sync sync;
    double rate, first; /* samples a second, and the time at which the sums begin */
    int count;
    struct bit_tones sums[TONE_FILTER_CAPACITY];
};

void sync_advance(struct sync *sync, double seconds);

/* Covers so many bits from sync->start, and a few on either side. */
void tone_filter_run(struct tone_filter *tones, const struct channel *channel,
                     const struct sync *sync, int bits);

/* Reads count bits, the first of which begins at start. */
void tone_filter_read(const struct tone_filter *tones, double start, double period, int count,
                      struct bit_tones *bits);

/*
 * A quick measure of how well each of count bits fits a timing, without the trellis. With
 * continuous it assumes a continuous phase from each bit to the next, and reads one bit more.
 */
void tone_filter_fit(const struct tone_filter *tones, double start, int count, bool continuous,
                     float *fits);

#endif
