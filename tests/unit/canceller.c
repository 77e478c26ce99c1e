/* The canceller removes carriers, and leaves the signal's own spectral lines alone. */
#include "check.h"

#include "base/random.h"
#include "base/util.h"
#include "signal/canceller.h"
#include "signal/simd.h"

enum { RATE = 1600, BIT = RATE / 100, LENGTH = 16 * RATE, SETTLED = 4 * RATE };

struct transmitter {
    const char *bits; /* repeated */
    double shift_hz;
    bool two_oscillators;
};

static const char PHASING[] = "01100111111000", ALPHA[] = "1111000", DOTS[] = "10";
static const char DSC_PHASING[] = "10111110011111011001"; /* the symbols 125 and 111 */
static const char TRAFFIC[] = "1110001010011110111000110101110010101101101001101110100101011";

static void transmit(struct transmitter transmitter, double ebn0_db, struct random *random,
                     float complex *samples)
{
    float noise = (float)sqrt(BIT / pow(10, ebn0_db / 10) / 2);
    double turns = 0;
    float complex last[3] = {0}; /* their mean is about as wide as a channel */
    for (int n = 0; n < LENGTH; n++) {
        char bit = transmitter.bits[n / BIT % strlen(transmitter.bits)];
        double step = (bit == '1' ? 0.5 : -0.5) * transmitter.shift_hz / RATE;
        turns = transmitter.two_oscillators ? step * n : turns + step;
        last[n % 3] = noise * random_gaussian_pair(random);
        samples[n] = phasor(turns) + (last[0] + last[1] + last[2]) / 3;
    }
}

/* The power, against the signal's, by which the output differs from wanted. */
static float error_power(float complex *samples, const float complex *wanted)
{
    struct canceller *canceller = canceller_create(RATE);
    CHECK(canceller);
    float gate[FRAME_MAX_LENGTH], sum = 0;
    for (int n = 0; n < FRAME_MAX_LENGTH; n++)
        gate[n] = 1;
    int hop = canceller_hop(canceller), done = 0;
    for (; done + 2 * hop <= LENGTH; done += hop)
        canceller_run(canceller, samples + done, gate, 0);
    canceller_destroy(canceller);
    for (int n = SETTLED; n < done; n++)
        sum += power_of(samples[n] - wanted[n]);
    return sum / (float)(done - SETTLED);
}

static float complex wanted[LENGTH], received[LENGTH];

static void test_signal_is_spared(struct random *random)
{
    static const char *const patterns[] = {PHASING, ALPHA, DOTS, DSC_PHASING, TRAFFIC};
    static const double levels_db[] = {3, 6, 12, 40};
    for (size_t i = 0; i < COUNT(patterns); i++) {
        for (size_t level = 0; level < COUNT(levels_db); level++) {
            for (int kind = 0; kind < 3; kind++) {
                struct transmitter transmitter = {patterns[i], kind == 1 ? 200 : 170, kind == 2};
                transmit(transmitter, levels_db[level], random, wanted);
                memcpy(received, wanted, sizeof wanted);
                float harm = error_power(received, wanted);
                if (harm > 0.01f)
                    printf("%s, kind %d, %g dB: harm %.3f\n", patterns[i], kind, levels_db[level],
                           harm);
                CHECK(harm <= 0.01f);
            }
        }
    }
}

/* Each carrier has ten times the power of the signal. */
static void test_carriers_are_removed(struct random *random)
{
    enum { STEADY, SWEEPING, KEYED, HUMMING, TWO_AT_THE_SHIFT, KINDS };
    for (int kind = 0; kind < KINDS; kind++) {
        double hz = random_between(random, -60, -20);
        transmit((struct transmitter){TRAFFIC, 170, false}, 9, random, wanted);
        for (int n = 0; n < LENGTH; n++) {
            double t = (double)n / RATE;
            float complex carrier = 3.2f * phasor(t * (hz + (kind == SWEEPING ? 2.5 * t : 0)));
            if (kind == KEYED)
                carrier *= (float)(TRAFFIC[(int)(7 * t) % strlen(TRAFFIC)] == '1');
            if (kind == HUMMING)
                carrier *= 1 + 0.8f * crealf(phasor(120.2 * t));
            if (kind == TWO_AT_THE_SHIFT)
                carrier *= 1 + phasor(170 * t);
            received[n] = wanted[n] + carrier;
        }
        float left = error_power(received, wanted);
        printf("carrier %d: %.3f left\n", kind, left);
        CHECK(left < 0.1f);
    }
}

int main(void)
{
    struct random random = {1};
    test_signal_is_spared(&random);
    test_carriers_are_removed(&random);
    return 0;
}
