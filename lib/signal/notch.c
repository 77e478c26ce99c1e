#include "signal/notch.h"

#include "base/util.h"
#include "signal/simd.h"
#include "signal/tone_filter.h"

#include <kiss_fft.h>
#include <stdlib.h>

enum { MAX_CARRIERS = 4, SIGNAL_HZ = 115, CHANNEL_HZ = 230, PAIR_HZ = 35, LINE_REACH = 2 };

static const double HALF_WIDTH_HZ = 0.6;
static const float MIN_RIVALRY = 0.8f; /* against the rest of the power above the noise */
static const float MIN_LINE = 30;      /* against the noise in one bin */
static const float PAIR_WEIGHT = 6;
static const float GONE = 0.45f; /* against its power when it was found */

struct carrier {
    float complex value, step; /* its next sample, and its turn from one to the next */
    float first_power;
};

struct notch {
    double rate;
    kiss_fft_cfg fft;
    float window[NOTCH_SURVEY];
    struct carrier carriers[MAX_CARRIERS];
    int count;
};

struct notch *notch_create(double rate)
{
    struct notch *notch = calloc(1, sizeof *notch);
    if (!notch)
        return NULL;
    notch->rate = rate;
    notch->fft = kiss_fft_alloc(NOTCH_SURVEY, 0, NULL, NULL);
    if (!notch->fft) {
        free(notch);
        return NULL;
    }
    for (int i = 0; i < NOTCH_SURVEY; i++)
        notch->window[i] = (1 - crealf(phasor((double)i / NOTCH_SURVEY))) / NOTCH_SURVEY;
    return notch;
}

void notch_destroy(struct notch *notch)
{
    if (notch)
        kiss_fft_free(notch->fft);
    free(notch);
}

void notch_reset(struct notch *notch)
{
    notch->count = 0;
}

/* A second-order loop, which follows the carrier's amplitude, phase and frequency. */
static void cancel(const struct notch *notch, struct carrier *carrier, float complex *samples,
                   int count)
{
    enum { STRIDE = 32 };
    float gain = (float)(TAU * HALF_WIDTH_HZ / notch->rate);
    float complex value = carrier->value;
    for (int done = 0; done < count; done += STRIDE) {
        float lead = 0;
        for (int i = done; i < MIN(done + STRIDE, count); i++) {
            samples[i] -= value;
            lead += cimagf(cmul(samples[i], conjf(value)));
            value = cmul(value + gain * samples[i], carrier->step);
        }
        lead /= MAX(power_of(value), carrier->first_power);
        carrier->step = cmul(carrier->step, complex_of(1, gain * gain / 3 * lead));
        carrier->step /= sqrtf(power_of(carrier->step));
    }
    carrier->value = value;
}

void notch_run(struct notch *notch, float complex *samples, int count)
{
    for (int i = notch->count - 1; i >= 0; i--) {
        struct carrier *carrier = &notch->carriers[i];
        cancel(notch, carrier, samples, count);
        if (!(power_of(carrier->value) > GONE * carrier->first_power))
            *carrier = notch->carriers[--notch->count];
    }
}

static float sum(const float *values, int from, int to)
{
    float total = 0;
    for (int i = from; i <= to; i++)
        total += values[i];
    return total;
}

static int strongest(const float *power, int from, int to)
{
    int peak = from;
    for (int bin = from; bin <= to; bin++)
        peak = power[bin] > power[peak] ? bin : peak;
    return peak;
}

/* The bin, with its fraction, of a carrier near bin 0; or NaN. */
static double find_carrier(const float *power, double bin_hz)
{
    int signal = (int)(SIGNAL_HZ / bin_hz), reach = (int)(CHANNEL_HZ / bin_hz);
    int peak = strongest(power, -reach, reach);
    float line = sum(power, peak - LINE_REACH, peak + LINE_REACH);
    float noise = fminf(sum(power, -reach, -signal - 1), sum(power, signal + 1, reach)) /
                  (float)(reach - signal);
    float rest = sum(power, -signal, MIN(signal, peak - LINE_REACH - 1)) +
                 sum(power, MAX(-signal, peak + LINE_REACH + 1), signal) -
                 noise * (float)(2 * signal);
    /* A transmitter with two oscillators has a strong line at each tone, so those come in pairs. */
    int other = peak + (int)((peak > 0 ? -NOMINAL_SHIFT_HZ : NOMINAL_SHIFT_HZ) / bin_hz);
    other = strongest(power, other - (int)(PAIR_HZ / bin_hz), other + (int)(PAIR_HZ / bin_hz));
    rest = fmaxf(rest, PAIR_WEIGHT * sum(power, other - LINE_REACH, other + LINE_REACH));
    if (line <= MIN_LINE * noise || line <= MIN_RIVALRY * rest)
        return NAN;
    /* Under a Hann window the two neighbours place a tone exactly. */
    double before = sqrtf(power[peak - 1]), after = sqrtf(power[peak + 1]);
    return peak + 2 * (after - before) / (before + 2 * sqrtf(power[peak]) + after);
}

void notch_survey(struct notch *notch, float complex *samples, double centre_hz)
{
    if (notch->count == MAX_CARRIERS)
        return;
    float complex windowed[NOTCH_SURVEY], bins[NOTCH_SURVEY];
    for (int i = 0; i < NOTCH_SURVEY; i++)
        windowed[i] = samples[i] * notch->window[i];
    kiss_fft(notch->fft, (kiss_fft_cpx *)windowed, (kiss_fft_cpx *)bins);

    double bin_hz = notch->rate / NOTCH_SURVEY;
    int centre = (int)lround(centre_hz / bin_hz);
    float power[NOTCH_SURVEY];
    for (int i = 0; i < NOTCH_SURVEY; i++)
        power[i] = power_of(bins[(unsigned)(centre + i - NOTCH_SURVEY / 2) % NOTCH_SURVEY]);
    double bin = find_carrier(power + NOTCH_SURVEY / 2, bin_hz);
    if (isnan(bin))
        return;

    struct carrier carrier = {.step = phasor((centre + bin) / NOTCH_SURVEY)};
    for (int i = NOTCH_SURVEY - 1; i >= 0; i--)
        carrier.value = cmul(carrier.value, conjf(carrier.step)) + windowed[i];
    carrier.first_power = power_of(carrier.value);
    if (!(carrier.first_power > 0))
        return;
    cancel(notch, &carrier, samples, NOTCH_SURVEY);
    notch->carriers[notch->count++] = carrier;
}
