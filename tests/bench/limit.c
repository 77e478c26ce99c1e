/*
 * limit EBN0: the per cent of characters that a perfect receiver gets wrong in white noise. It is
 * told the timing, the carrier's phase and the case, matches both copies against all 35 waveforms,
 * and marks nothing.
 */
#include "../unit/check.h"

#include "base/random.h"
#include "signal/simd.h"
#include "sitor/ccir476.h"

enum { PER_BIT = 8, SAMPLES = CCIR_BITS * PER_BIT, TRIALS = 40000 };

static float complex waves[CCIR_CODES][SAMPLES];

static int likeliest(const float complex *received)
{
    float best = -INFINITY;
    int found = 0;
    for (int code = 0; code < CCIR_CODES; code++) {
        float match = 0;
        for (int i = 0; i < SAMPLES; i++)
            match += crealf(cmul(received[i], conjf(waves[code][i])));
        found = match > best ? code : found;
        best = fmaxf(match, best);
    }
    return found;
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    for (int code = 0; code < CCIR_CODES; code++) {
        double turns = 0;
        for (int i = 0; i < SAMPLES; i++) {
            double step = (ccir_codes[code] >> i / PER_BIT & 1 ? 0.85 : -0.85) / PER_BIT;
            waves[code][i] = phasor(turns + step / 2);
            turns += step;
        }
    }
    /* Adding the two copies doubles the energy of a bit. */
    float deviation = sqrtf(PER_BIT / (4 * powf(10, strtof(argv[1], NULL) / 10)));
    struct random random = {1};
    int wrong = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        int sent = (int)random_below(&random, CCIR_CODES);
        float complex received[SAMPLES];
        for (int i = 0; i < SAMPLES; i++)
            received[i] = waves[sent][i] + deviation * random_gaussian_pair(&random);
        wrong += likeliest(received) != sent;
    }
    printf("%.2f\n", 100.0 * wrong / TRIALS);
    return 0;
}
