/* The likelihood of each code, from the soft bits of one slot and of a pair of slots. */
#ifndef NVX_SITOR_DIVERSITY_H
#define NVX_SITOR_DIVERSITY_H

#include "signal/soft_bit.h"
#include "sitor/ccir476.h"

/* The chance of the higher tone: alone, and after each tone. */
struct bit_probability {
    float high, high_after[2];
};

/* Against random bits, in the order of ccir_codes. */
struct sitor_slot {
    float likelihood[CCIR_CODES];
    float validity; /* their mean */
};

struct bit_probability bit_probability_of(const struct soft_bit *bit);

/* Fills in the slot as it reads upright, and upside down. */
void sitor_read_slot(const struct bit_probability bits[CCIR_BITS], struct sitor_slot slots[2]);

/* spoilt is the chance, against that of a sound copy, that one is nonsense however sure it looks.
 */
void sitor_combine(const struct sitor_slot *first, const struct sitor_slot *repeat, float spoilt,
                   float likelihood[CCIR_CODES]);

/* The log of the likelihood that the two slots are a pair, against random bits. */
float sitor_pair_llr(const struct sitor_slot *first, const struct sitor_slot *repeat);

extern const float SITOR_OUTLIER;

#endif
