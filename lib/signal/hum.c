#include "signal/hum.h"

#include "base/util.h"
#include "signal/simd.h"

enum { SIDEBANDS = HUM_SIDEBANDS };

static const float OFFSETS_HZ[SIDEBANDS] = {50, -50, 100, -100, 150, -150, 200, -200,
                                            60, -60, 120, -120, 180, -180, 240, -240};
/* Chosen, and checked by the hummer case of tests/channel/sweep. */
static const float LOOP_GAIN = 0.2f;   /* in each hop */
static const float SIGNIFICANT = 0.5f; /* of the innovation's power: 3 times a gain's variance */
static const float PULL_HZ = 30;       /* keeps the frequency loop still without sidebands */
static const double MAX_DETUNING = 0.01, TOLERANCE_HZ = 1.5;

/* An oscillator for each sideband, stored so that they all turn in one vector operation. */
struct oscillators {
    float real[SIDEBANDS], imaginary[SIDEBANDS], cosine[SIDEBANDS], sine[SIDEBANDS];
};

/* Each has the given value at the middle of the frame. */
static struct oscillators start(const struct hum *hum, const struct carrier_frame *frame,
                                const float complex *values)
{
    struct oscillators bank;
    for (int k = 0; k < SIDEBANDS; k++) {
        double turns = OFFSETS_HZ[k] * (1 + hum->detuning) / frame->rate;
        float complex first = cmul(values[k], phasor(-turns * frame->length / 2));
        float complex step = phasor(turns);
        bank.real[k] = crealf(first);
        bank.imaginary[k] = cimagf(first);
        bank.cosine[k] = crealf(step);
        bank.sine[k] = cimagf(step);
    }
    return bank;
}

INLINE void turn(struct oscillators *bank)
{
#pragma omp simd
    for (int k = 0; k < SIDEBANDS; k++) {
        float real = bank->real[k] * bank->cosine[k] - bank->imaginary[k] * bank->sine[k];
        bank->imaginary[k] = bank->real[k] * bank->sine[k] + bank->imaginary[k] * bank->cosine[k];
        bank->real[k] = real;
    }
}

/* The gain that is subtracted: none of one that chance explains, and nearly all of a large one. */
static float complex used_gain(const struct hum *hum, int k)
{
    float chance = SIGNIFICANT * hum->errors[k] / (power_of(hum->gains[k]) + 1e-20f);
    return chance < 1 ? hum->gains[k] * (1 - chance * chance) : 0;
}

HOT static void apply_sidebands(struct oscillators bank, int length, const float complex *carrier,
                                float complex *modulated)
{
    for (int n = 0; n < length; n++, turn(&bank)) {
        float real = 1, imaginary = 0;
#pragma omp simd reduction(+ : real, imaginary)
        for (int k = 0; k < SIDEBANDS; k++) {
            real += bank.real[k];
            imaginary += bank.imaginary[k];
        }
        modulated[n] = cmul(carrier[n], complex_of(real, imaginary));
    }
}

void hum_modulate(const struct hum *hum, const struct carrier_frame *frame,
                  const float complex *carrier, float complex *modulated)
{
    float complex gains[SIDEBANDS];
    bool any = false;
    for (int k = 0; k < SIDEBANDS; k++) {
        gains[k] = used_gain(hum, k);
        any |= gains[k] != 0;
    }
    if (any)
        apply_sidebands(start(hum, frame, gains), frame->length, carrier, modulated);
    else
        memcpy(modulated, carrier, frame->length * sizeof *carrier);
}

HOT static void correlate_sidebands(struct oscillators bank, const struct carrier_frame *frame,
                                    const float complex *carrier, float complex *sums)
{
    float real[SIDEBANDS] = {0}, imaginary[SIDEBANDS] = {0};
    for (int n = 0; n < frame->length; n++, turn(&bank)) {
        float complex product = frame->window[n] * cmul(frame->samples[n], conjf(carrier[n]));
#pragma omp simd
        for (int k = 0; k < SIDEBANDS; k++) {
            real[k] += crealf(product) * bank.real[k] + cimagf(product) * bank.imaginary[k];
            imaginary[k] += cimagf(product) * bank.real[k] - crealf(product) * bank.imaginary[k];
        }
    }
    for (int k = 0; k < SIDEBANDS; k++)
        sums[k] = complex_of(real[k], imaginary[k]);
}

void hum_update(struct hum *hum, const struct carrier_frame *frame, const float complex *carrier)
{
    float complex ones[SIDEBANDS], sums[SIDEBANDS];
    for (int k = 0; k < SIDEBANDS; k++)
        ones[k] = 1;
    correlate_sidebands(start(hum, frame, ones), frame, carrier, sums);
    /* The rest in the divisor slows the loops in a frame that holds little of the carrier. */
    float power = carrier_power(frame, carrier) + frame->rest / 4;
    hum->frames = MIN(hum->frames + 1, 100);
    float share = fmaxf(LOOP_GAIN, 1 / (float)hum->frames), lead = 0;
    float weight = PULL_HZ * PULL_HZ * frame->rest / power;
    for (int k = 0; k < SIDEBANDS; k++) {
        float complex used = used_gain(hum, k);
        float complex error = sums[k] * 2 / (power * (float)frame->length) + used - hum->gains[k];
        lead += OFFSETS_HZ[k] * cimagf(cmul(error, conjf(hum->gains[k])));
        weight += OFFSETS_HZ[k] * OFFSETS_HZ[k] * power_of(hum->gains[k]);
        hum->gains[k] += share * error;
        hum->errors[k] +=
            fmaxf(share / 2, 1 / (float)hum->frames) * (power_of(error) - hum->errors[k]);
    }
    /* One second-order loop follows the mains frequency for all the sidebands. */
    hum->detuning += share * share / 2 * lead / weight / M_PI * frame->rate / frame->length;
    hum->detuning = CLAMP(hum->detuning, -MAX_DETUNING, MAX_DETUNING);
}

void hum_advance(struct hum *hum, double seconds)
{
    for (int k = 0; k < SIDEBANDS; k++)
        hum->gains[k] = cmul(hum->gains[k], phasor(OFFSETS_HZ[k] * (1 + hum->detuning) * seconds));
}

bool hum_is_sideband(double offset_hz)
{
    for (int k = 0; k < SIDEBANDS; k++)
        if (fabs(offset_hz - OFFSETS_HZ[k]) < TOLERANCE_HZ)
            return true;
    return false;
}
