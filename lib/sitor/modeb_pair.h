/* The likelihood of each code, from the soft bits of one slot and of a pair of slots. */
#ifndef NVX_SITOR_MODEB_PAIR_H
#define NVX_SITOR_MODEB_PAIR_H

#include "signal/soft_bit.h"
#include "sitor/ccir476.h"

/* The chance of the higher tone: alone, and after each tone. */
struct bit_chance {
    float high, high_after[2];
};

/* Against random bits, in the order of ccir_codes. */
struct slot {
    float likelihood[CCIR_CODES];
    float validity; /* their mean */
};

struct bit_chance modeb_chance(const struct soft_bit *bit);

/* Fills in the slot as it reads upright, and upside down. */
void modeb_read_slot(const struct bit_chance bits[CCIR_BITS], struct slot slots[2]);

/* spoilt is the chance, against that of a sound copy, that one is nonsense however sure it looks.
 */
void modeb_combine(const struct slot *first, const struct slot *repeat, float spoilt,
                   float likelihood[CCIR_CODES]);

/* The log of the likelihood that the two slots are a pair, against random bits. */
float modeb_pair_evidence(const struct slot *first, const struct slot *repeat);

extern const float MODEB_SPOILT;

#endif
