#include "signal/pattern.h"

#include "base/util.h"
#include "signal/simd.h"

enum { PIECE = 64, MEMORY = 400 }; /* bits; chosen */

enum { CODE_BITS = 7 };
enum { PHASING = 14, MODE_B = 35, DSC = 50, DSC_SYMBOL = 10 }; /* lags in bits, from the codes */

/*
 * Thresholds of the normalised autocorrelation, from -1 to 1. Clean text gives 0.5 at the lag of
 * its repeats, and half that at 0 dB. The values are chosen; tests/bench/quiet checks them.
 */
static const float HUM = 0.45f, BROADCAST = 0.18f;

/*
 * Random bits are valid codes of SITOR-B with a probability of 0.27, and of DSC with 0.125. These
 * values are chosen, and tests/channel/lone checks them: the share that a broadcast has, the LLR of
 * a sure bit, the weight of the prior in characters, and the memory in bits.
 */
static const float MIN_VALID = 0.6f, SURE = 2, PRIOR = 4, CODE_MEMORY = 250;

HOT static void add_piece(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    float signs[PATTERN_LAGS + PIECE], *now = signs + PATTERN_LAGS;
    float kept = 1 - (float)count / MEMORY;
    memcpy(signs, pattern->past, sizeof pattern->past);
    for (int n = 0; n < count; n++)
        now[n] = CLAMP(bits[n].llr, -2, 2);
    for (int i = 0; i < PATTERN_LAGS; i++) {
        const float *then = now - i;
        float agreement = 0, weight = 0.01f;
#pragma omp simd reduction(+ : agreement, weight)
        for (int n = 0; n < count; n++) {
            agreement += now[n] * then[n];
            weight += fabsf(now[n] * then[n]);
        }
        pattern->agreement[i] = kept * pattern->agreement[i] + agreement + 1e-9f;
        pattern->weight[i] = kept * pattern->weight[i] + weight;
    }
    memcpy(pattern->past, signs + count, sizeof pattern->past);
}

/*
 * The last bit is the lowest. A SITOR-B code has four ones. A DSC symbol ends with the number of
 * zeros in its first seven bits.
 */
INLINE bool is_valid(unsigned bits, unsigned length)
{
    unsigned check_bits = length - CODE_BITS, check = bits & ((1U << check_bits) - 1);
    unsigned zeros = (unsigned)__builtin_popcount(~bits >> check_bits & ((1U << CODE_BITS) - 1));
    return zeros == (check_bits ? check : 3);
}

INLINE void count_code(const struct pattern *pattern, unsigned length, struct code_counts *counts)
{
    float kept = 1 - (float)length / CODE_MEMORY;
    bool sure = (pattern->doubts & ((1U << length) - 1)) == 0;
    counts += pattern->count % length;
    counts->sure = kept * counts->sure + (float)sure + 1e-9f;
    for (unsigned inverted = 0; inverted < 2; inverted++)
        counts->valid[inverted] = kept * counts->valid[inverted] + 1e-9f +
                                  (float)(sure & is_valid(pattern->values ^ -inverted, length));
}

HOT static void count_codes(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    for (int n = 0; n < count; n++) {
        pattern->count++;
        pattern->values = pattern->values << 1 | (bits[n].llr > 0);
        pattern->doubts = pattern->doubts << 1 | (fabsf(bits[n].llr) < SURE);
        count_code(pattern, CODE_BITS, pattern->codes[0]);
        count_code(pattern, DSC_SYMBOL, pattern->codes[1]);
    }
}

/* At any alignment, in either code. With few sure characters, the answer is as presumed. */
static bool has_valid_codes(const struct pattern *pattern, bool presumed)
{
    float best = -INFINITY;
    for (int code = 0; code < PATTERN_CODES; code++) {
        float most = 0, sure = 0;
        for (int i = 0; i < PATTERN_MAX_CODE_BITS; i++) {
            const struct code_counts *counts = &pattern->codes[code][i];
            most = MAX(most, MAX(counts->valid[0], counts->valid[1]));
            sure = MAX(sure, counts->sure);
        }
        best = MAX(best, (most + (presumed ? PRIOR : 0)) / (sure + PRIOR));
    }
    return best >= MIN_VALID;
}

/* Whether a broadcast may correlate at this lag. Runs of one tone add the adjacent lags. */
static bool is_expected_lag(int lag)
{
    return (lag + 1) % PHASING <= 2 || lag == MODE_B || (lag % DSC_SYMBOL == 0 && lag > DSC_SYMBOL);
}

static enum pattern_kind classify(const struct pattern *pattern)
{
    float broadcast = 0, other = 0;
    for (int i = 0; i < PATTERN_LAGS; i++) {
        float agreement = pattern->agreement[i] / (pattern->weight[i] + 1e-9f);
        if (i == PHASING || i == MODE_B || i == DSC)
            broadcast = MAX(broadcast, agreement);
        else if (!is_expected_lag(i))
            other = MAX(other, agreement);
    }
    if (broadcast > BROADCAST && broadcast > other + other * other)
        return has_valid_codes(pattern, true) ? PATTERN_BROADCAST : PATTERN_RANDOM;
    return other > HUM ? PATTERN_HUM : PATTERN_RANDOM;
}

void pattern_add(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    for (int done = 0; done < count; done += PIECE)
        add_piece(pattern, bits + done, MIN(PIECE, count - done));
    count_codes(pattern, bits, count);
    pattern->kind = classify(pattern);
}

bool pattern_is_phasing(const struct pattern *pattern)
{
    return pattern->agreement[PHASING] > pattern->weight[PHASING] / 2;
}

bool pattern_is_readable(const struct pattern *pattern)
{
    return pattern->kind != PATTERN_HUM && has_valid_codes(pattern, false);
}
