/*
 * Timing recovery and frequency tracking with Kalman filters. The tracker turns a locked signal
 * into soft bits, one block at a time. It follows the bit clock, the centre frequency and the
 * shift, keeps its rates through a fade, and jumps to a new timing where samples were lost.
 */
#ifndef NVX_SIGNAL_TRACKER_H
#define NVX_SIGNAL_TRACKER_H

#include "signal/acquire.h"

/* In bits. Each window is decoded whole, and its first block is final. */
enum {
    TRACKER_BLOCK = 32,
    TRACKER_LOOKAHEAD = 28,
    TRACKER_WINDOW = TRACKER_BLOCK + TRACKER_LOOKAHEAD
};

/* Seconds, chosen: a signal that is absent for so long may have ended. */
#define TRACKER_FADED 1.2

/* A Kalman filter for the error in a quantity and in its rate of change. */
struct kalman {
    double variance, covariance, rate_variance;
};

struct tracker {
    struct sync sync;
    double drift_hz; /* per second */
    struct kalman filters[AXIS_PERIOD];
    struct levels levels;
    struct trellis_state state;
    enum phase_model phase_model;
    float model_scores[PHASE_MODELS];
    unsigned blocks;
    bool strong; /* every bit of the last window was well above the noise */
    bool erased; /* the present block is, so it says nothing of the levels */

    struct pattern pattern;
    float broadcast_level;      /* levels.signal at the last PATTERN_BROADCAST, or 0 */
    double broadcast_time;      /* when that was */
    float missing;              /* CUSUM of the evidence that the signal has gone */
    double heard;               /* when the signal was last present */
    float misfit, usual_misfit; /* per bit: the best possible score less the real one */
    double fitted;              /* when it was last present with its usual misfit */
};

struct bit_block {
    double start, period; /* in seconds from the first sample */
    double centre_hz, snr_db;
    int count;
    const struct soft_bit *bits;
    int signal; /* its number among those that are tracked at the same time */
};

/* Begins with the first bit after from. */
void tracker_start(struct tracker *tracker, const struct lock *lock, double from);

bool tracker_is_present(const struct tracker *tracker);

/* Whether the channel holds the samples of the next window. */
bool tracker_is_ready(const struct tracker *tracker, const struct channel *channel);

/* Decodes the next count bits into the window. */
void tracker_decode(struct tracker *tracker, struct bit_window *window,
                    const struct channel *channel, int count);

/* Decodes the next window of a signal that no other overlaps. It is shorter if that is strong. */
void tracker_decode_alone(struct tracker *tracker, struct bit_window *window,
                          const struct channel *channel);

/* Decodes the window again with each bit's metric times a factor. A factor of 0 erases the bit. */
void tracker_discount(struct tracker *tracker, struct bit_window *window, const float *factors);

/* Moves past the first block of a decoded window. The block's bits lie in the window. */
struct bit_block tracker_advance(struct tracker *tracker, const struct bit_window *window);

#endif
