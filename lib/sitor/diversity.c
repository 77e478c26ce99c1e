#include "sitor/diversity.h"

#include <math.h>

enum { WORDS = 1 << CCIR_BITS };

/* Prior odds that a slot is an outlier. Both are chosen values. */
const float SITOR_OUTLIER = 0.01f;
/* Higher for synchronisation, which a burst of bad slots must not break. */
static const float OUTLIER_IN_SYNC = 0.04f;

static float probability_of(float llr)
{
    return 1 / (1 + expf(-fminf(fmaxf(llr, -12), 12)));
}

struct bit_probability bit_probability_of(const struct soft_bit *bit)
{
    return (struct bit_probability){
        probability_of(bit->llr),
        {probability_of(bit->llr_after[0]), probability_of(bit->llr_after[1])}};
}

void sitor_read_slot(const struct bit_probability bits[CCIR_BITS], struct sitor_slot slots[2])
{
    /* Each round doubles the words: the lower half ends in 0, and the upper in 1. */
    float words[WORDS] = {WORDS * (1 - bits[0].high), WORDS * bits[0].high};
#pragma GCC unroll 6
    for (int bit = 1; bit < CCIR_BITS; bit++) {
        int count = 1 << bit;
        for (int before = 0; before < 2; before++) {
            float high = bits[bit].high_after[before], *word = words + before * count / 2;
            for (int i = 0; i < count / 2; i++) {
                word[i + count] = word[i] * high + 1e-12f;
                word[i] = word[i] * (1 - high) + 1e-12f;
            }
        }
    }
    float upright = 0, inverted = 0;
    for (int i = 0; i < CCIR_CODES; i++) {
        upright += slots[0].likelihood[i] = words[ccir_codes[i]];
        inverted += slots[1].likelihood[i] = words[ccir_codes[i] ^ (WORDS - 1)];
    }
    slots[0].validity = upright / CCIR_CODES;
    slots[1].validity = inverted / CCIR_CODES;
}

void sitor_combine(const struct sitor_slot *first, const struct sitor_slot *repeat, float outlier,
                   float likelihood[CCIR_CODES])
{
    for (int i = 0; i < CCIR_CODES; i++)
        likelihood[i] = (first->likelihood[i] + outlier) * (repeat->likelihood[i] + outlier);
    likelihood[CCIR_RQ_INDEX] = (first->likelihood[CCIR_RQ_INDEX] + outlier) *
                                (repeat->likelihood[CCIR_ALPHA_INDEX] + outlier);
}

float sitor_pair_llr(const struct sitor_slot *first, const struct sitor_slot *repeat)
{
    /* The prior is flat, because a row of dashes that is read a few bits late looks like alphas. */
    float likelihood[CCIR_CODES], sum = 0;
    sitor_combine(first, repeat, OUTLIER_IN_SYNC, likelihood);
    for (int i = 0; i < CCIR_CODES; i++)
        sum += likelihood[i];
    return logf(sum / CCIR_CODES + SITOR_OUTLIER) - 2 * OUTLIER_IN_SYNC;
}

float sitor_conflict(const struct sitor_slot *first, const struct sitor_slot *repeat)
{
    return (first->validity + OUTLIER_IN_SYNC) * (repeat->validity + OUTLIER_IN_SYNC) /
           expf(sitor_pair_llr(first, repeat));
}
