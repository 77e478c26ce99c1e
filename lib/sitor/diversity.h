/* Time-diversity combining: the likelihood of each code from its DX and RX transmissions. */
#ifndef NVX_SITOR_DIVERSITY_H
#define NVX_SITOR_DIVERSITY_H

#include "signal/soft_bit.h"
#include "sitor/ccir476.h"

/* The probability of the higher tone: alone, and given each value of the bit before. */
struct bit_probability {
    float high, high_after[2];
};

/* Likelihood ratios against random bits, in the order of ccir_codes. */
struct sitor_slot {
    float likelihood[CCIR_CODES];
    float validity; /* their mean */
};

struct bit_probability bit_probability_of(const struct soft_bit *bit);

/* Fills in the slot for normal polarity, and for inverted polarity. */
void sitor_read_slot(const struct bit_probability bits[CCIR_BITS], struct sitor_slot slots[2]);

/* outlier is the prior odds that a slot holds random bits, however reliable they look. */
void sitor_combine(const struct sitor_slot *first, const struct sitor_slot *repeat, float outlier,
                   float likelihood[CCIR_CODES]);

/* The log-likelihood ratio that the two slots are a pair, against random bits. */
float sitor_pair_llr(const struct sitor_slot *first, const struct sitor_slot *repeat);

/*
 * The likelihood ratio that the slots hold two unrelated codes, against a pair. It is about 50 if
 * both are clear and differ, 0.03 if both are clear and agree, and 1 if either is unknown.
 */
float sitor_conflict(const struct sitor_slot *first, const struct sitor_slot *repeat);

extern const float SITOR_OUTLIER;

#endif
