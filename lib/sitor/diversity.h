/* Time-diversity combining: the likelihood of each code from its DX and RX transmissions. */
#ifndef NVX_SITOR_DIVERSITY_H
#define NVX_SITOR_DIVERSITY_H

#include "signal/soft_bit.h"
#include "sitor/ccir476.h"

/* All likelihoods here are ratios against random bits. */

/* For the lower and the higher tone: alone, and after each value of the bit before. */
struct bit_likelihood {
    float alone[2], after[2][2];
};

struct bit_likelihood bit_likelihood_of(const struct soft_bit *bit);

/* Seven bits. Each array is for normal polarity, and for inverted polarity. */
struct sitor_slot {
    const struct bit_likelihood *bits;
    float validity[2];     /* the mean likelihood of all codes */
    float rq[2], alpha[2]; /* the likelihoods of the phasing signals */
};

/* The bits must outlive the slot. */
void sitor_read_slot(const struct bit_likelihood bits[CCIR_BITS], struct sitor_slot *slot);

/* The likelihood that the two slots are a pair, for each polarity. */
void sitor_match(const struct sitor_slot *first, const struct sitor_slot *repeat, float pair[2]);

/* The DX and RX slots of a character, by either of two timings. They differ after a slip. */
struct sitor_pair {
    const struct sitor_slot *first[2], *repeat[2];
    int inverted;
};

/*
 * The likelihood of each of ccir_codes. outlier is the prior odds that a slot holds random bits,
 * however reliable they look.
 */
void sitor_combine(const struct sitor_pair *pair, float outlier, float likelihood[CCIR_CODES]);

/*
 * The likelihood ratio that the slots hold two unrelated codes, against a pair. It is about 50 if
 * both are clear and differ, 0.03 if both are clear and agree, and 1 if either is unknown.
 */
float sitor_conflict(const struct sitor_pair *pair);

extern const float SITOR_OUTLIER;

#endif
