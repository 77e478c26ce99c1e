#include "signal/pattern.h"

#include "base/util.h"
#include "signal/simd.h"

#include <stdbool.h>

enum { PIECE = 64, MEMORY = 400 };

enum { PHASING = 14, MODE_B = 35, DSC = 50, DSC_SYMBOL = 10 }; /* distances in bits */

/* Agreement runs from -1 to 1. Clean traffic has 0.5 with its copies, and at 0 dB half that. */
static const float HUM = 0.45f, PAIRED = 0.18f;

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

/* Whether a broadcast may be like itself at this distance. Runs of one tone make near bits so. */
static bool is_innocent(int distance)
{
    return (distance + 1) % PHASING <= 2 || distance == MODE_B ||
           (distance % DSC_SYMBOL == 0 && distance > DSC_SYMBOL);
}

static enum pattern_kind judge(const struct pattern *pattern)
{
    float paired = 0, other = 0;
    for (int i = 0; i < PATTERN_LAGS; i++) {
        float agreement = pattern->agreement[i] / (pattern->weight[i] + 1e-9f);
        if (i == PHASING || i == MODE_B || i == DSC)
            paired = MAX(paired, agreement);
        else if (!is_innocent(i))
            other = MAX(other, agreement);
    }
    if (paired > PAIRED && paired > other + other * other)
        return PATTERN_BROADCAST;
    return other > HUM ? PATTERN_HUM : PATTERN_RANDOM;
}

void pattern_add(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    for (int done = 0; done < count; done += PIECE)
        add_piece(pattern, bits + done, MIN(PIECE, count - done));
    pattern->kind = judge(pattern);
}
