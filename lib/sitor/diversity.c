#include "sitor/diversity.h"

#include <math.h>

enum { WORDS = 1 << CCIR_BITS };

const float SITOR_OUTLIER = 0.01f;
/* In a burst one copy after another is spoilt, and that must not break the chain. */
static const float SPOILT_IN_CHAIN = 0.04f;

static float chance_of(float llr)
{
    return 1 / (1 + expf(-fminf(fmaxf(llr, -12), 12)));
}

struct bit_probability bit_probability_of(const struct soft_bit *bit)
{
    return (struct bit_probability){chance_of(bit->llr),
                                    {chance_of(bit->llr_after[0]), chance_of(bit->llr_after[1])}};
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

void sitor_combine(const struct sitor_slot *first, const struct sitor_slot *repeat, float spoilt,
                   float likelihood[CCIR_CODES])
{
    for (int i = 0; i < CCIR_CODES; i++)
        likelihood[i] = (first->likelihood[i] + spoilt) * (repeat->likelihood[i] + spoilt);
    likelihood[CCIR_RQ_INDEX] = (first->likelihood[CCIR_RQ_INDEX] + spoilt) *
                                (repeat->likelihood[CCIR_ALPHA_INDEX] + spoilt);
}

float sitor_pair_llr(const struct sitor_slot *first, const struct sitor_slot *repeat)
{
    /* No code is favoured: read a few bits late, a row of dashes is the end of an emission. */
    float likelihood[CCIR_CODES], sum = 0;
    sitor_combine(first, repeat, SPOILT_IN_CHAIN, likelihood);
    for (int i = 0; i < CCIR_CODES; i++)
        sum += likelihood[i];
    return logf(sum / CCIR_CODES + SITOR_OUTLIER) - 2 * SPOILT_IN_CHAIN;
}
