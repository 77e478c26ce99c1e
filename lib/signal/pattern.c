#include "signal/pattern.h"

#include "base/util.h"
#include "signal/simd.h"

enum { SHORT_LAGS = 11, PIECE = 64, MEMORY = 400 };
static const int lags[PATTERN_LAGS] = {2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 35, PATTERN_REACH};

/* Agreement runs from -1 to 1. Clean traffic has 0.5 with its copies, and at 0 dB half that. */
static const float HUM = 0.55f, PAIRED = 0.18f, PAIRED_LEAD = 0.06f;

HOT static void add_piece(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    float signs[PATTERN_REACH + PIECE], *now = signs + PATTERN_REACH;
    float kept = 1 - (float)count / MEMORY;
    memcpy(signs, pattern->past, sizeof pattern->past);
    for (int n = 0; n < count; n++)
        now[n] = CLAMP(bits[n].odds, -2, 2);
    for (int i = 0; i < PATTERN_LAGS; i++) {
        const float *then = now - lags[i];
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

void pattern_add(struct pattern *pattern, const struct soft_bit *bits, int count)
{
    for (int done = 0; done < count; done += PIECE)
        add_piece(pattern, bits + done, MIN(PIECE, count - done));
}

enum pattern_kind pattern_kind(const struct pattern *pattern)
{
    float near = 0, far = 0;
    for (int i = 0; i < PATTERN_LAGS; i++) {
        float *most = i < SHORT_LAGS ? &near : &far;
        *most = fmaxf(*most, pattern->agreement[i] / pattern->weight[i]);
    }
    if (far > PAIRED && far > near + PAIRED_LEAD + near * near)
        return PATTERN_PAIRED;
    return near > HUM ? PATTERN_HUM : PATTERN_PLAIN;
}
