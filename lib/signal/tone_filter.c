#include "signal/tone_filter.h"

#include "base/util.h"
#include "signal/simd.h"

enum { MARGIN_BITS = 6 };

void sync_advance(struct sync *sync, double seconds)
{
    sync->start += seconds;
    sync->turns = fmod(sync->turns + sync->centre_hz * seconds, 1);
}

/* Sets the sums. A table of the first steps spares each sample a wait for the mixer before it. */
HOT static void integrate(const float complex *samples, int count, struct bit_tones mixer,
                          struct bit_tones step, struct bit_tones *restrict sums)
{
    enum { GROUP = 32 };
    float complex steps[2][GROUP + 1];
    for (int tone = 0; tone < 2; tone++) {
        steps[tone][0] = 1;
        for (int i = 0; i < GROUP; i++)
            steps[tone][i + 1] = cmul(steps[tone][i], step.tone[tone]);
    }
    struct bit_tones sum = *sums++ = (struct bit_tones){{0, 0}};
    for (; count > 0; count -= GROUP, samples += GROUP, sums += GROUP) {
        float complex mixed[2][GROUP];
        int length = MIN(count, GROUP);
        for (int tone = 0; tone < 2; tone++) {
            for (int i = 0; i < length; i++)
                mixed[tone][i] = cmul(samples[i], cmul(mixer.tone[tone], steps[tone][i]));
            mixer.tone[tone] = cmul(mixer.tone[tone], steps[tone][GROUP]);
        }
        for (int i = 0; i < length; i++) {
            sum.tone[0] += mixed[0][i];
            sum.tone[1] += mixed[1][i];
            sums[i] = sum;
        }
    }
}

void tone_filter_run(struct tone_filter *tones, const struct channel *channel,
                     const struct sync *sync, int bits)
{
    double rate = channel_rate(channel);
    int64_t first = (int64_t)floor((sync->start - MARGIN_BITS * sync->period) * rate);
    int count =
        MIN((int)((bits + 2 * MARGIN_BITS) * sync->period * rate), TONE_FILTER_CAPACITY - 1);
    float complex samples[TONE_FILTER_CAPACITY];
    struct bit_tones mixer, step;
    channel_read(channel, first, count, samples);
    tones->sync = *sync;
    tones->rate = rate;
    tones->first = ((double)first - 0.5) / rate; /* a sample stands for the time round it */
    tones->count = count;

    for (int tone = 0; tone < 2; tone++) {
        double hz = sync->centre_hz + (tone - 0.5) * sync->shift_hz;
        mixer.tone[tone] = phasor(-sync->turns - hz * ((double)first / rate - sync->start));
        step.tone[tone] = phasor(-hz / rate);
    }
    integrate(samples, count, mixer, step, tones->sums);
}

INLINE struct bit_tones sum_at(const struct tone_filter *tones, double position)
{
    position = CLAMP(position, 0, tones->count - 1);
    const struct bit_tones *sums = tones->sums + (int)position;
    float part = (float)(position - (int)position);
    return (struct bit_tones){{sums[0].tone[0] + part * (sums[1].tone[0] - sums[0].tone[0]),
                               sums[0].tone[1] + part * (sums[1].tone[1] - sums[0].tone[1])}};
}

void tone_filter_read(const struct tone_filter *tones, double start, double period, int count,
                      struct bit_tones *bits)
{
    /* Each tone's mixer has advanced since sync.start; this undoes that. */
    double half_shift = tones->sync.shift_hz / 2;
    float complex turn = phasor(half_shift * (start + period / 2 - tones->sync.start));
    float complex step = phasor(half_shift * period);
    double position = (start - tones->first) * tones->rate, length = period * tones->rate;
    struct bit_tones before = sum_at(tones, position);
    for (int i = 0; i < count; i++) {
        struct bit_tones after = sum_at(tones, position += length);
        bits[i].tone[0] = cmul(after.tone[0] - before.tone[0], conjf(turn));
        bits[i].tone[1] = cmul(after.tone[1] - before.tone[1], turn);
        turn = cmul(turn, step);
        before = after;
    }
}

INLINE float square(float value)
{
    return value * value;
}

/* A soft maximum of the amplitude over the four values of two bits. */
HOT static void fit_pairs(const struct bit_tones *bits, int count, float complex turn, float *fits)
{
    for (int i = 0; i < count; i++) {
        float complex low = cmul(bits[i].tone[0], conjf(turn)), high = cmul(bits[i].tone[1], turn);
        float complex next_low = cmul(bits[i + 1].tone[0], turn);
        float complex next_high = cmul(bits[i + 1].tone[1], conjf(turn));
        float sum = square(power_of(low + next_low)) + square(power_of(low + next_high)) +
                    square(power_of(high + next_low)) + square(power_of(high + next_high));
        fits[i] = sqrtf(sqrtf(sum));
    }
}

void tone_filter_fit(const struct tone_filter *tones, double start, int count, bool continuous,
                     float *fits)
{
    struct bit_tones bits[TONES_MAX_BITS + 1];
    double period = tones->sync.period;
    tone_filter_read(tones, start, period, count + 1, bits);
    if (continuous) {
        fit_pairs(bits, count, phasor(tones->sync.shift_hz * period / 4), fits);
        return;
    }
    for (int i = 0; i < count; i++)
        fits[i] = sqrtf(MAX(power_of(bits[i].tone[0]), power_of(bits[i].tone[1])));
}
