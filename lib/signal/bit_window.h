/*
 * Maximum-likelihood synchronisation: the matched filter outputs and metrics of consecutive bits,
 * on which small offsets of timing and frequency can be scored.
 */
#ifndef NVX_SIGNAL_BIT_WINDOW_H
#define NVX_SIGNAL_BIT_WINDOW_H

#include "signal/levels.h"

struct bit_window {
    int count;
    struct tone_filter tones;
    struct bit_tones bits[TONES_MAX_BITS];
    struct bit_weight weights[TONES_MAX_BITS];
    struct bit_metric metrics[TONES_MAX_BITS];
    struct trellis trellis;
    struct soft_bit soft[TONES_MAX_BITS];
};

/* The parameters of struct sync that can be offset. */
enum sync_axis {
    AXIS_TIME,   /* seconds */
    AXIS_CENTRE, /* Hz */
    AXIS_SHIFT,  /* Hz */
    AXIS_PERIOD, /* seconds a bit, about the middle of the window */
    AXIS_COUNT,
};

struct sync_offset {
    double along[AXIS_COUNT];
};

/* Fills in tones and bits. */
void bit_window_measure(struct bit_window *window, const struct channel *channel,
                        const struct sync *sync, int count);

/* Fills in weights and metrics. */
void bit_window_scale(struct bit_window *window, const struct levels *levels);

/* Fills in trellis and soft. Returns the score, as trellis_score does. */
float bit_window_decode(struct bit_window *window, const struct trellis_state *state,
                        enum phase_model phase_model);

/* The score of the bits, with the sync moved by delta. */
float bit_window_score(const struct bit_window *window, const struct trellis_state *state,
                       enum phase_model phase_model, struct sync_offset delta, float *scores);

/* The window's sync, moved by delta. */
struct sync bit_window_sync(const struct bit_window *window, struct sync_offset delta);

#endif
