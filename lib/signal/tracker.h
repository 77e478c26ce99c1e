/*
 * Turns a locked signal into soft bits, a block at a time, and holds the lock: it follows the
 * clock, the frequency and the shift, coasts through fades, and jumps where samples were lost.
 */
#ifndef NVX_SIGNAL_TRACKER_H
#define NVX_SIGNAL_TRACKER_H

#include "signal/acquire.h"

enum { TRACKER_BLOCK = 32, TRACKER_LOOKAHEAD = 28 }; /* bits decided, and those seen beyond them */

/* A Kalman filter for the error in a quantity and in its rate of change. */
struct kalman {
    double variance, covariance, rate_variance;
};

struct tracker {
    struct sync sync;
    double drift_hz; /* in a second */
    struct kalman loops[AXIS_PERIOD];
    struct levels levels;
    struct trellis_state state;
    enum phase_model phase_model;
    float merit[PHASE_MODELS];
    unsigned blocks;

    struct pattern pattern;
    float broadcast_level; /* the signal when its bits last showed pairs; 0 if they never have */
    float missing;         /* how far the evidence for a signal has fallen since heard */
    double heard;          /* when it was last there */
    float misfit, usual_misfit; /* for each bit, the evidence that the lock leaves unexplained */
    double fitted;              /* when it was last there, and suited the lock as well as usual */
};

struct bit_block {
    double start, period; /* in seconds from the first sample */
    double centre_hz, snr_db;
    int count;
    const struct soft_bit *bits;
};

/* Begins with the first bit after from. */
void tracker_start(struct tracker *tracker, const struct lock *lock, double from);

/* False until the channel holds enough for a block. Its bits last until the window is used again.
 */
bool tracker_step(struct tracker *tracker, struct bit_window *window, const struct channel *channel,
                  struct bit_block *block);

#endif
