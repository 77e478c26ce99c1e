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
        return PATTERN_BROADCAST;
    return other > HUM ? PATTERN_HUM : PATTERN_RANDOM;
}

void pattern_add(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    for (int done = 0; done < count; done += PIECE)
        add_piece(pattern, bits + done, MIN(PIECE, count - done));
    pattern->kind = classify(pattern);
}

bool pattern_is_phasing(const struct pattern *pattern)
{
    return pattern->agreement[PHASING] > pattern->weight[PHASING] / 2;
}

/* A SITOR-B code has four ones. A DSC symbol ends with the number of zeros in its first seven bits.
 */
static bool is_valid(const struct soft_bit *bits, int length, bool inverted)
{
    int zeros = 0, check = 0;
    for (int i = 0; i < CODE_BITS; i++)
        zeros += (bits[i].llr > 0) == inverted;
    for (int i = CODE_BITS; i < length; i++)
        check = 2 * check + ((bits[i].llr > 0) != inverted);
    return zeros == (length == CODE_BITS ? 3 : check);
}

float pattern_valid_share(const struct soft_bit *bits, int count)
{
    static const int lengths[] = {CODE_BITS, DSC_SYMBOL};
    float best = 0;
    for (size_t code = 0; code < COUNT(lengths); code++) {
        int length = lengths[code], characters = count / length - 1;
        for (int way = 0; way < 2 * length; way++) {
            int valid = 0;
            for (int n = 0; n < characters; n++)
                valid += is_valid(&bits[way / 2 + n * length], length, way % 2);
            best = MAX(best, (float)valid / (float)MAX(characters, 1));
        }
    }
    return best;
}
