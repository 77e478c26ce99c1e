/*
 * disturb SEED TROUBLE... < IN > OUT: spoils 16-bit audio at 8 kHz that comes from nvx-mod with
 * noise in it, and writes raw floats. The troubles are static, hum, carriers and overruns.
 */
#include "../unit/check.h"

#include "base/random.h"
#include "base/util.h"
#include "signal/simd.h"

#include <stdbool.h>

enum { RATE = 8000, WAV_HEADER = 44, HUM_PERIOD = RATE / 50, CARRIERS = 4 };

static const float NOISE = 0.15f; /* about the RMS of nvx-mod's noise at low levels */

struct troubles {
    struct random random;
    bool crashes, hum, carriers, overruns;
    float crash, decay;
    float buzz[HUM_PERIOD];
    float complex tones[CARRIERS], steps[CARRIERS];
    int dropping;
};

/* Three a second, of 5 to 60 ms, 15 to 35 dB above the noise. */
static float crash(struct troubles *troubles)
{
    struct random *random = &troubles->random;
    if (random_below(random, RATE) < 3) {
        troubles->crash = NOISE * powf(10, (float)random_between(random, 15, 35) / 20);
        troubles->decay = expf(-4 / (RATE * (float)random_between(random, 0.005, 0.06)));
    }
    if (troubles->crash < NOISE / 10)
        return 0;
    troubles->crash *= troubles->decay;
    return troubles->crash * crealf(random_gaussian_pair(random));
}

/* New ones each minute. The first two are 170 Hz apart, like the tones of a signal. */
static float carriers(struct troubles *troubles, uint64_t sample)
{
    float sum = 0;
    for (int i = 0; i < CARRIERS; i++) {
        if (sample % (60 * RATE) == 0) {
            double hz = random_between(&troubles->random, 300, 2800);
            troubles->steps[i] =
                i == 1 ? troubles->steps[0] * phasor(170.0 / RATE) : phasor(hz / RATE);
            troubles->tones[i] = NOISE * (float)random_between(&troubles->random, 0.1, 2);
        }
        troubles->tones[i] = cmul(troubles->tones[i], troubles->steps[i]);
        sum += crealf(troubles->tones[i]);
    }
    return sum;
}

/* Every 15 s or so the sound card loses 3 to 60 ms. */
static bool dropped(struct troubles *troubles)
{
    if (random_below(&troubles->random, 15 * RATE) == 0)
        troubles->dropping = (int)(RATE * random_between(&troubles->random, 0.003, 0.06));
    return troubles->dropping > 0 && troubles->dropping--;
}

int main(int argc, char **argv)
{
    CHECK(argc >= 2);
    struct troubles troubles = {.random = {strtoull(argv[1], NULL, 10)}};
    for (int i = 2; i < argc; i++) {
        troubles.crashes |= strcmp(argv[i], "static") == 0;
        troubles.hum |= strcmp(argv[i], "hum") == 0;
        troubles.carriers |= strcmp(argv[i], "carriers") == 0;
        troubles.overruns |= strcmp(argv[i], "overruns") == 0;
    }
    for (int harmonic = 1; troubles.hum && harmonic < 60; harmonic++)
        for (int i = 0; i < HUM_PERIOD; i++)
            troubles.buzz[i] +=
                3 * NOISE / (float)harmonic *
                crealf(phasor(harmonic * (0.3 * harmonic + (double)i / HUM_PERIOD)));

    int16_t in[RATE];
    float out[RATE];
    uint64_t sample = 0;
    CHECK(fread(in, 1, WAV_HEADER, stdin) == WAV_HEADER);
    for (size_t count; (count = fread(in, sizeof *in, COUNT(in), stdin)) > 0;) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++, sample++) {
            out[kept] = (float)in[i] / 32768 + troubles.buzz[sample % HUM_PERIOD];
            out[kept] += troubles.crashes ? crash(&troubles) : 0;
            out[kept] += troubles.carriers ? carriers(&troubles, sample) : 0;
            out[kept] /= 32;
            kept += !(troubles.overruns && dropped(&troubles));
        }
        CHECK(fwrite(out, sizeof *out, kept, stdout) == kept);
    }
    return 0;
}
