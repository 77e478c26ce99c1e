#include "signal/modulator.h"

#include <math.h>

static const double BIT_S = 0.01;

/* Derived: Gaussian noise passes 6 times its RMS once in 500 million samples. Full scale is 1. */
static const double NOISE_CREST = 6, PEAK = 0.9;

struct modulator modulator_start(const struct modulator_settings *settings)
{
    /* For a tone of amplitude 1. Each part of IQ has the same noise density as audio has. */
    double power = settings->iq ? 1 : 0.5;
    double density = power * BIT_S / pow(10, settings->ebn0_db / 10);
    double noise_rms = sqrt(density * settings->rate / 2);
    double scale = PEAK / (1 + NOISE_CREST * noise_rms);
    return (struct modulator){
        .settings = *settings,
        .amplitude = (float)scale,
        .noise_rms = (float)(noise_rms * scale),
        .random = {settings->seed},
    };
}

static double position_of_bit(const struct modulator *modulator, uint64_t bit)
{
    return (double)bit * modulator->settings.rate / modulator->settings.baud;
}

uint64_t modulator_frames(const struct modulator *modulator, uint64_t bits)
{
    return (uint64_t)ceil(position_of_bit(modulator, bits));
}

static void add_noise(struct modulator *modulator, float *samples, size_t count)
{
    for (size_t i = 0; i < count; i += 2) {
        float complex pair = modulator->noise_rms * random_gaussian_pair(&modulator->random);
        samples[i] += crealf(pair);
        if (i + 1 < count)
            samples[i + 1] += cimagf(pair);
    }
}

size_t modulator_bit(struct modulator *modulator, enum modulator_key key, float *frames)
{
    const struct modulator_settings *settings = &modulator->settings;
    uint64_t bit = modulator->bits_sent++, first = modulator_frames(modulator, bit);
    size_t count = (size_t)(modulator_frames(modulator, bit + 1) - first);
    double tone_hz =
        settings->centre_hz + (key == MODULATOR_HIGH ? 0.5 : -0.5) * settings->shift_hz;

    /* The keying falls between samples. */
    double step = tone_hz / settings->rate, late = (double)first - position_of_bit(modulator, bit);
    double complex turn = cexp(2 * M_PI * I * step);
    double complex tone = (key == MODULATOR_OFF ? 0 : modulator->amplitude) *
                          cexp(2 * M_PI * I * (modulator->cycles + step * late));
    float *sample = frames;
    for (size_t i = 0; i < count; i++) {
        *sample++ = (float)creal(tone);
        if (settings->iq)
            *sample++ = (float)cimag(tone);
        tone *= turn;
    }
    modulator->cycles = fmod(modulator->cycles + tone_hz / settings->baud, 1);
    if (modulator->noise_rms > 0)
        add_noise(modulator, frames, (size_t)(sample - frames));
    return count;
}
