/*
 * Signal and noise level estimation, with a shrinkage estimator for the local SNR. The levels scale
 * the metric of each bit. A bit in a fade or a crash of static then has a small LLR, and the other
 * copy of the character decides.
 */
#ifndef NVX_SIGNAL_LEVELS_H
#define NVX_SIGNAL_LEVELS_H

#include "signal/trellis.h"

enum { LEVELS_SPAN = 15 }; /* bits on either side that give the local level; chosen */

struct levels {
    float signal, noise;        /* mean powers at a tone filter over the last seconds */
    float past[LEVELS_SPAN][2]; /* the power of each tone in the last bits */
    int past_count;
};

/* For each tone of a bit: the gain from its filter's output to corr, and its bias. */
struct bit_weight {
    float gain[2], bias[2];
};

/* A first estimate, from bits that are not yet decoded. */
void levels_estimate(struct levels *levels, const struct bit_tones *bits, int count);

/* Restarts if most of these bits are far louder or fainter, as after a step in the radio's gain. */
void levels_detect_step(struct levels *levels, const struct bit_tones *bits, int count);

/* Whether the last of these bits are suddenly much stronger than the signal and noise so far. */
bool levels_detect_rise(const struct levels *levels, const struct bit_tones *bits, int count);

void levels_weights(const struct levels *levels, const struct bit_tones *bits, int count,
                    struct bit_weight *weights);

void levels_metrics(const struct bit_weight *weights, const struct bit_tones *bits, int count,
                    struct bit_metric *metrics);

/* Moves the levels by that share towards those of the decoded bits. */
void levels_update(struct levels *levels, const struct bit_tones *bits, const struct soft_bit *soft,
                   int count, double shift_turns, float share);

/* Adds the bits to levels->past. */
void levels_advance(struct levels *levels, const struct bit_tones *bits, int count);

/* The factor by which the metrics would fall with so much more noise. */
float levels_discount(const struct levels *levels, float noise);

double levels_snr_db(const struct levels *levels);

#endif
