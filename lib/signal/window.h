/* A stretch of bits, measured and weighed once, on which slightly different tunings can be tried.
 */
#ifndef NVX_SIGNAL_WINDOW_H
#define NVX_SIGNAL_WINDOW_H

#include "signal/levels.h"

struct window {
    int count;
    struct tones tones;
    struct bit_tones bits[TONES_MAX_BITS];
    struct weight weights[TONES_MAX_BITS];
    struct evidence evidence[TONES_MAX_BITS];
    struct trellis trellis;
    struct soft_bit soft[TONES_MAX_BITS];
};

/* The ways in which a tuning can be wrong. */
enum axis {
    AXIS_TIME,   /* seconds */
    AXIS_CENTRE, /* Hz */
    AXIS_SHIFT,  /* Hz */
    AXIS_PERIOD, /* seconds a bit, about the middle of the window */
    AXIS_COUNT,
};

struct nudge {
    double along[AXIS_COUNT];
};

/* Fills in tones and bits. */
void window_measure(struct window *window, const struct channel *channel,
                    const struct tuning *tuning, int count);

/* Fills in weights and evidence. */
void window_weigh(struct window *window, const struct levels *levels);

/* Fills in trellis and soft. Returns the score, as trellis_score does. */
float window_decide(struct window *window, const struct trellis_state *state, enum wander wander);

/* The score of the first count bits, had the tuning been nudged. */
float window_try(const struct window *window, const struct trellis_state *state, enum wander wander,
                 struct nudge nudge, int count, float *gains);

/* The window's tuning, nudged. */
struct tuning window_tuning(const struct window *window, struct nudge nudge);

#endif
