/*
 * disturb SEED TROUBLE... < IN > OUT: spoils 16-bit audio at 8 kHz that comes from nvx-mod with
 * noise in it, and writes raw floats. The troubles are static, hum, carriers, overruns, buzz and
 * generator; and wanderer, beacon, hummer and neighbour, which lie near a signal at 1000 Hz.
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
    bool buzz, generator, wanderer, beacon, hummer, neighbour;
    bool keyed_on, high_tone;
    double neighbour_turns;
    float crash, decay;
    float hum_cycle[HUM_PERIOD];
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

static float sine(double turns)
{
    return cimagf(phasor(turns));
}

/* Noise 25 dB up, for an eighth of each cycle. */
static float burst(struct troubles *troubles, double cycles)
{
    return fmod(cycles, 1) < 0.125 ? 18 * NOISE * crealf(random_gaussian_pair(&troubles->random))
                                   : 0;
}

/* The noises of a boat. The carriers are about 10 dB above a signal with an Eb/N0 of 9 dB. */
static float boat(struct troubles *troubles, uint64_t sample)
{
    double t = (double)sample / RATE;
    float sum = 0;
    if (troubles->buzz)
        sum += burst(troubles, 100.05 * t);
    if (troubles->generator) /* 330 Hz, hunting by 3 % */
        sum += burst(troubles, 330 * t + 8 * sine(t / 5));
    if (troubles->wanderer) /* by 120 Hz to each side */
        sum += 2 * NOISE * sine(1000 * t + 760 * sin(TAU * t / 40));
    if (troubles->beacon && sample % (RATE / 8) == 0)
        troubles->keyed_on = random_below(&troubles->random, 2);
    if (troubles->keyed_on)
        sum += 2 * NOISE * sine(1030 * t);
    if (troubles->hummer)
        sum += 2 * NOISE * sine(985 * t + 8 * sine(t / 20)) *
               (1 + 0.8f * sine(100.05 * t) + 0.3f * sine(50.025 * t));
    if (troubles->neighbour) { /* FSK at 50 Bd, 20 dB up */
        if (sample % (RATE / 50) == 0)
            troubles->high_tone = random_below(&troubles->random, 2);
        troubles->neighbour_turns += (troubles->high_tone ? 1415.0 : 1245.0) / RATE;
        sum += 6 * NOISE * sine(troubles->neighbour_turns);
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
        troubles.buzz |= strcmp(argv[i], "buzz") == 0;
        troubles.generator |= strcmp(argv[i], "generator") == 0;
        troubles.wanderer |= strcmp(argv[i], "wanderer") == 0;
        troubles.beacon |= strcmp(argv[i], "beacon") == 0;
        troubles.hummer |= strcmp(argv[i], "hummer") == 0;
        troubles.neighbour |= strcmp(argv[i], "neighbour") == 0;
    }
    for (int harmonic = 1; troubles.hum && harmonic < 60; harmonic++)
        for (int i = 0; i < HUM_PERIOD; i++)
            troubles.hum_cycle[i] +=
                3 * NOISE / (float)harmonic *
                crealf(phasor(harmonic * (0.3 * harmonic + (double)i / HUM_PERIOD)));

    int16_t in[RATE];
    float out[RATE];
    uint64_t sample = 0;
    CHECK(fread(in, 1, WAV_HEADER, stdin) == WAV_HEADER);
    for (size_t count; (count = fread(in, sizeof *in, COUNT(in), stdin)) > 0;) {
        size_t kept = 0;
        for (size_t i = 0; i < count; i++, sample++) {
            out[kept] = (float)in[i] / 32768 + troubles.hum_cycle[sample % HUM_PERIOD];
            out[kept] += troubles.crashes ? crash(&troubles) : 0;
            out[kept] += troubles.carriers ? carriers(&troubles, sample) : 0;
            out[kept] += boat(&troubles, sample);
            out[kept] /= 32;
            kept += !(troubles.overruns && dropped(&troubles));
        }
        CHECK(fwrite(out, sizeof *out, kept, stdout) == kept);
    }
    return 0;
}
