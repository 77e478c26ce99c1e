/*
 * The signal and the noise of the moment. They scale each bit's evidence, so that a fade or a
 * crash says little, and the other copy of the character decides.
 */
#ifndef NVX_SIGNAL_LEVELS_H
#define NVX_SIGNAL_LEVELS_H

#include "signal/trellis.h"

enum { LEVELS_SPAN = 15 }; /* bits on either side that tell the level of one */

struct levels {
    float signal, noise;        /* at a tone filter, over the last seconds */
    float past[LEVELS_SPAN][2]; /* the power of each tone in the last bits */
    int past_count;
};

/* For each tone of a bit: what multiplies it to give its pull, and its cost. */
struct bit_weight {
    float gain[2], bias[2];
};

/* A first guess, from bits not yet decided. */
void levels_estimate(struct levels *levels, const struct bit_tones *bits, int count);

/* Starts afresh if most of these bits are far louder or fainter, as when a radio's gain steps. */
void levels_detect_step(struct levels *levels, const struct bit_tones *bits, int count);

void levels_weights(const struct levels *levels, const struct bit_tones *bits, int count,
                    struct bit_weight *weights);

void levels_metrics(const struct bit_weight *weights, const struct bit_tones *bits, int count,
                    struct bit_metric *metrics);

/* Moves the levels by that share towards what the decided bits show. */
void levels_update(struct levels *levels, const struct bit_tones *bits, const struct soft_bit *soft,
                   int count, double shift_turns, float share);

/* Adds bits to the past. */
void levels_advance(struct levels *levels, const struct bit_tones *bits, int count);

double levels_snr_db(const struct levels *levels);

#endif
