#include "sitor/diversity.h"

#include <math.h>

enum { ALL_BITS = (1 << CCIR_BITS) - 1, WEIGHT = 4 /* the set bits of a code */ };

/* Prior odds that a slot is an outlier. Both are chosen values. */
const float SITOR_OUTLIER = 0.01f;
/* Higher for synchronisation, which a burst of bad slots must not break. */
static const float OUTLIER_IN_SYNC = 0.04f;

static const float MAX_LLR = 12;

static void set_tones(float tones[2], float llr)
{
    /* The compiler evaluates the limits, which most bits of a strong signal reach. */
    const float limits[2] = {2 / (1 + expf(MAX_LLR)), 2 / (1 + expf(-MAX_LLR))};
    tones[1] = fabsf(llr) < MAX_LLR ? 2 / (1 + expf(-llr)) : limits[llr > 0];
    tones[0] = 2 - tones[1];
}

struct bit_likelihood bit_likelihood_of(const struct soft_bit *bit)
{
    struct bit_likelihood likelihood;
    set_tones(likelihood.alone, bit->llr);
    set_tones(likelihood.after[0], bit->llr_after[0]);
    set_tones(likelihood.after[1], bit->llr_after[1]);
    return likelihood;
}

static inline float likelihood_of(const struct bit_likelihood bits[CCIR_BITS], unsigned word)
{
    float likelihood = bits[0].alone[word & 1];
#pragma GCC unroll 6
    for (int i = 1; i < CCIR_BITS; i++)
        likelihood *= bits[i].after[word >> (i - 1) & 1][word >> i & 1];
    return likelihood;
}

/*
 * The mean likelihood of all codes, by the forward algorithm. A state is the number of set bits so
 * far, and the last bit. The codes are all words of weight 4, or of weight 3 if they are inverted.
 * When the loops are unrolled, only the states that lead to those weights remain.
 */
static void mean_of_codes(const struct bit_likelihood bits[CCIR_BITS], float mean[2])
{
    /* In double precision, so that no product is denormal. */
    double low[WEIGHT + 1] = {bits[0].alone[0]}, high[WEIGHT + 1] = {0, bits[0].alone[1]};
#pragma GCC unroll 6
    for (int i = 1; i < CCIR_BITS; i++) {
        const float(*after)[2] = bits[i].after;
#pragma GCC unroll 5
        for (int ones = WEIGHT; ones >= 0; ones--) {
            if (ones > i)
                continue;
            if (ones < WEIGHT)
                high[ones + 1] = low[ones] * after[0][1] + high[ones] * after[1][1];
            low[ones] = low[ones] * after[0][0] + high[ones] * after[1][0];
        }
    }
    mean[0] = (float)((low[WEIGHT] + high[WEIGHT]) * (1.0 / CCIR_CODES));
    mean[1] = (float)((low[WEIGHT - 1] + high[WEIGHT - 1]) * (1.0 / CCIR_CODES));
}

void sitor_read_slot(const struct bit_likelihood bits[CCIR_BITS], struct sitor_slot *slot)
{
    *slot = (struct sitor_slot){
        .bits = bits,
        .rq = {likelihood_of(bits, CCIR_RQ), likelihood_of(bits, CCIR_RQ ^ ALL_BITS)},
        .alpha = {likelihood_of(bits, CCIR_ALPHA), likelihood_of(bits, CCIR_ALPHA ^ ALL_BITS)},
    };
    mean_of_codes(bits, slot->validity);
}

/*
 * This is the mean of what sitor_combine gives, without the work for each code. The prior is flat,
 * because a row of dashes that is read a few bits late looks like alphas.
 */
void sitor_match(const struct sitor_slot *first, const struct sitor_slot *repeat, float pair[2])
{
    const float outlier = OUTLIER_IN_SYNC;
    struct bit_likelihood both[CCIR_BITS];
    for (int tone = 0; tone < 2; tone++)
        both[0].alone[tone] = first->bits[0].alone[tone] * repeat->bits[0].alone[tone];
    for (int i = 1; i < CCIR_BITS; i++)
        for (int before = 0; before < 2; before++)
            for (int tone = 0; tone < 2; tone++)
                both[i].after[before][tone] =
                    first->bits[i].after[before][tone] * repeat->bits[i].after[before][tone];
    float same[2];
    mean_of_codes(both, same);
    for (int i = 0; i < 2; i++) {
        float outliers = outlier * (first->validity[i] + repeat->validity[i] + outlier);
        float phasing = (first->rq[i] + outlier) * (repeat->alpha[i] - repeat->rq[i]) / CCIR_CODES;
        pair[i] = (same[i] + phasing + outliers + SITOR_OUTLIER) * expf(-2 * outlier);
    }
}

static void read_codes(const struct sitor_slot *const timings[2], int inverted,
                       float likelihood[CCIR_CODES])
{
    unsigned flipped = inverted ? ALL_BITS : 0;
    for (int i = 0; i < CCIR_CODES; i++)
        likelihood[i] = likelihood_of(timings[0]->bits, ccir_codes[i] ^ flipped);
    for (int i = 0; i < CCIR_CODES && timings[1] != timings[0]; i++)
        likelihood[i] =
            (likelihood[i] + likelihood_of(timings[1]->bits, ccir_codes[i] ^ flipped)) / 2;
}

void sitor_combine(const struct sitor_pair *pair, float outlier, float likelihood[CCIR_CODES])
{
    float first[CCIR_CODES], repeat[CCIR_CODES];
    read_codes(pair->first, pair->inverted, first);
    read_codes(pair->repeat, pair->inverted, repeat);
    repeat[CCIR_RQ_INDEX] = repeat[CCIR_ALPHA_INDEX];
    for (int i = 0; i < CCIR_CODES; i++)
        likelihood[i] = (first[i] + outlier) * (repeat[i] + outlier);
}

float sitor_conflict(const struct sitor_pair *pair)
{
    int timings = pair->first[0] == pair->first[1] ? 1 : 2;
    float unrelated = 0, related = 0;
    for (int i = 0; i < timings; i++) {
        for (int j = 0; j < timings; j++) {
            float match[2];
            sitor_match(pair->first[i], pair->repeat[j], match);
            related += match[pair->inverted];
            unrelated += (pair->first[i]->validity[pair->inverted] + OUTLIER_IN_SYNC) *
                         (pair->repeat[j]->validity[pair->inverted] + OUTLIER_IN_SYNC);
        }
    }
    return unrelated / related;
}
