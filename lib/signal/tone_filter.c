#include "signal/tone_filter.h"

#include "base/util.h"
#include "signal/simd.h"

enum { MARGIN_BITS = 6 };

void sync_advance(struct sync *sync, double seconds)
{
    sync->start += seconds;
    sync->turns = fmod(sync->turns + sync->centre_hz * seconds, 1);
}

void tone_filter_run(struct tone_filter *tones, const struct channel *channel,
                     const struct sync *sync, int bits)
{
    double rate = channel_rate(channel);
    int64_t first = (int64_t)floor((sync->start - MARGIN_BITS * sync->period) * rate);
    int count =
        MIN((int)((bits + 2 * MARGIN_BITS) * sync->period * rate), TONE_FILTER_CAPACITY - 1);
    float complex samples[TONE_FILTER_CAPACITY], mixer[2], step[2];
    channel_read(channel, first, count, samples);
    tones->sync = *sync;
    tones->rate = rate;
    tones->first = ((double)first - 0.5) / rate; /* a sample stands for the time round it */
    tones->count = count;

    for (int tone = 0; tone < 2; tone++) {
        double hz = sync->centre_hz + (tone - 0.5) * sync->shift_hz;
        mixer[tone] = phasor(-sync->turns - hz * ((double)first / rate - sync->start));
        step[tone] = phasor(-hz / rate);
    }
    struct bit_tones sum = tones->sums[0] = (struct bit_tones){{0, 0}};
    for (int i = 0; i < count; i++) {
        sum.tone[0] += cmul(samples[i], mixer[0]);
        sum.tone[1] += cmul(samples[i], mixer[1]);
        mixer[0] = cmul(mixer[0], step[0]);
        mixer[1] = cmul(mixer[1], step[1]);
        tones->sums[i + 1] = sum;
    }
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
