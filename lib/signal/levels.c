#include "signal/levels.h"

#include "base/util.h"
#include "signal/quantile.h"
#include "signal/simd.h"

enum { SPAN = LEVELS_SPAN, CAPACITY = TONES_MAX_BITS + 2 * SPAN, CRASH_SPAN = 2 };

/*
 * The constants are power ratios. They are chosen values, checked by tests/channel/sweep, unless a
 * comment derives them.
 */
/* No bit is trusted beyond 13 dB: above that the transmitter's faults outweigh the noise. */
static const float MAX_SNR = 20;
/* The weaker tone holds only noise; this many times the usual noise means a crash of static. */
static const float CRASH = 2.5f;
/* In standard deviations: a local level replaces the mean level once it differs by this much. */
static const float SHRINK_SIGMAS = 1.3f;
/* The weaker tone's median over the noise: between ln(2)/2 with no signal and ln(2) with one. */
static const float WEAKER_MEDIAN = 0.55f;
static const float FALLEN = 0.08f, RISEN = 2.5f; /* the same after a step in the gain */
static const float SILENT = 1e-5f;  /* a gap in the samples, which is no step in the gain */
static const float MAX_LEAK = 0.1f; /* of one tone into the other's filter; ideally 0.023 */
static const float TINY = 1e-12f;

void levels_estimate(struct levels *levels, const struct bit_tones *bits, int count)
{
    float weaker = 0, both = 0;
    for (int n = 0; n < count; n++) {
        float low = power_of(bits[n].tone[0]), high = power_of(bits[n].tone[1]);
        weaker += MIN(low, high) / (float)count;
        both += (low + high) / (float)count;
    }
    /* The weaker tone averages 0.5 to 1 times the noise. The cap leaves 20 % for a signal. */
    float noise = MIN(1.3f * weaker, 0.4f * both) + TINY;
    *levels = (struct levels){.signal = MAX(both - 2 * noise, 0), .noise = noise};
}

void levels_detect_step(struct levels *levels, const struct bit_tones *bits, int count)
{
    float weaker[TONES_MAX_BITS], stronger[TONES_MAX_BITS];
    int fallen = 0, risen = 0;
    for (int n = 0; n < count; n++) {
        float low = power_of(bits[n].tone[0]), high = power_of(bits[n].tone[1]);
        weaker[n] = MIN(low, high);
        stronger[n] = MAX(low, high);
        fallen += weaker[n] < FALLEN * levels->noise && stronger[n] > SILENT * levels->noise;
        risen += weaker[n] > RISEN * levels->noise + MAX_LEAK * stronger[n];
    }
    if (MAX(fallen, risen) <= count / 2)
        return;
    levels->noise = quantile(weaker, count, count / 2) / WEAKER_MEDIAN + TINY;
    levels->signal = MAX(quantile(stronger, count, count / 2) - levels->noise, 0);
    levels->past_count = 0;
}

bool levels_detect_rise(const struct levels *levels, const struct bit_tones *bits, int count)
{
    enum { LAST = 24 };
    const float rise = 2.2f; /* a second station of a little more than the same power */
    float before = 0, after = 0;
    for (int n = 0; n < levels->past_count; n++)
        before += (levels->past[n][0] + levels->past[n][1]) / SPAN;
    float threshold = rise * MAX(before, levels->signal + 2 * levels->noise);
    for (int n = count - LAST; n < count; n++) /* the limit keeps a crash of static from counting */
        after +=
            MIN(power_of(bits[n].tone[0]) + power_of(bits[n].tone[1]), 1.5f * threshold) / LAST;
    return levels->past_count == SPAN && after > threshold;
}

/* Sums the values under a triangular window. */
HOT static void smooth(const float *values, int count, int span_bits, float *restrict sums)
{
    memset(sums, 0, count * sizeof *sums);
    for (int i = -span_bits; i <= span_bits; i++) {
        float weight = (float)(span_bits + 1 - (i < 0 ? -i : i));
        for (int n = 0; n < count; n++)
            sums[n] += weight * values[n + i];
    }
}

/* Shrinkage (non-negative garrote): keeps a large difference, and drops one within the noise. */
INLINE float shrink(float difference, float variance)
{
    float limit = SHRINK_SIGMAS * SHRINK_SIGMAS * variance, square = difference * difference;
    return square > limit ? difference * (1 - limit / square) : 0;
}

/* Powers are in units of the noise. Bit n is at REACH + n, after the past. */
struct moments {
    float known[CAPACITY], both[CAPACITY], tone_difference[CAPACITY], weaker[CAPACITY];
};

static void take_moments(const struct levels *levels, const struct bit_tones *bits, int count,
                         struct moments *moments)
{
    float unit = 1 / levels->noise;
    for (int n = -SPAN; n < count + SPAN; n++) {
        bool known = n >= -levels->past_count && n < count;
        float low = !known ? 0 : n < 0 ? levels->past[SPAN + n][0] : power_of(bits[n].tone[0]);
        float high = !known ? 0 : n < 0 ? levels->past[SPAN + n][1] : power_of(bits[n].tone[1]);
        moments->known[SPAN + n] = known;
        moments->both[SPAN + n] = (high + low) * unit;
        moments->tone_difference[SPAN + n] = (high - low) * unit;
        moments->weaker[SPAN + n] = MIN(high, low) * unit;
    }
}

/* Finds how much each bit is to be trusted, and takes the crashes out of the moments. */
static void discount_crashes(struct moments *moments, int count, float signal, float *confidence)
{
    enum { AREA = (CRASH_SPAN + 1) * (CRASH_SPAN + 1) };
    int span = count + SPAN - CRASH_SPAN;
    smooth(moments->weaker + CRASH_SPAN, span, CRASH_SPAN, confidence + CRASH_SPAN);
    for (int n = CRASH_SPAN; n < CRASH_SPAN + span; n++) {
        /* A tone leaks into the other's filter, and a station may have just come on. */
        float usual = CRASH * (1 + MAX(signal, moments->both[n] / 2) / MAX_SNR);
        confidence[n] = usual / MAX(confidence[n] / AREA, usual);
        moments->known[n] *= confidence[n];
        moments->both[n] *= confidence[n] * confidence[n];
        moments->tone_difference[n] *= confidence[n] * confidence[n];
    }
}

void levels_weights(const struct levels *levels, const struct bit_tones *bits, int count,
                    struct bit_weight *weights)
{
    /*
     * The triangular window averages as well as `samples` equal weights. In units of the noise, the
     * power of both tones has the variance 2 + 2 snr in each bit. Their difference has snr^2 more,
     * because the bits are random; half of that is used.
     */
    const float mean_snr = levels->signal / levels->noise, samples = 1.5f * (SPAN + 1);
    const float unit = 1 / sqrtf(levels->noise);
    struct moments moments = {0};
    float confidence[CAPACITY], known[TONES_MAX_BITS], both[TONES_MAX_BITS],
        tone_difference[TONES_MAX_BITS];
    take_moments(levels, bits, count, &moments);
    discount_crashes(&moments, count, mean_snr, confidence);
    smooth(moments.known + SPAN, count, SPAN, known);
    smooth(moments.both + SPAN, count, SPAN, both);
    smooth(moments.tone_difference + SPAN, count, SPAN, tone_difference);

    for (int n = 0; n < count; n++) {
        float local = MAX(both[n] / (known[n] + TINY) - 2, 0);
        float snr = mean_snr + shrink(local - mean_snr, (2 + local + mean_snr) / samples);
        /* Even with equal tones, a run of bits has more of one than of the other. */
        float imbalance =
            shrink(tone_difference[n] / (known[n] + TINY), (2 + 2 * snr + snr * snr / 2) / samples);
        float scale = confidence[SPAN + n] * MAX_SNR / MAX(snr, MAX_SNR);
        for (int tone = 0; tone < 2; tone++) {
            float tone_snr = CLAMP(snr + (tone ? imbalance : -imbalance), 0, 2 * snr);
            weights[n].gain[tone] = 2 * sqrtf(tone_snr) * unit * scale;
            weights[n].bias[tone] = tone_snr * scale;
        }
    }
}

void levels_metrics(const struct bit_weight *weights, const struct bit_tones *bits, int count,
                    struct bit_metric *metrics)
{
    for (int n = 0; n < count; n++) {
        for (int tone = 0; tone < 2; tone++) {
            metrics[n].corr[tone] = bits[n].tone[tone] * weights[n].gain[tone];
            metrics[n].bias[tone] = weights[n].bias[tone];
        }
    }
}

void levels_update(struct levels *levels, const struct bit_tones *bits, const struct soft_bit *soft,
                   int count, double shift_turns, float share)
{
    /* The tones are not orthogonal: this much of the one that was sent shows in the other. */
    const float leak = (float)(sin(M_PI * shift_turns) / (M_PI * shift_turns));
    float sent = 0, unsent = 0;
    for (int n = 0; n < count; n++) {
        float high = 1 / (1 + fast_exp(MIN(-soft[n].llr, 30)));
        const float complex *tone = bits[n].tone;
        sent += high * power_of(tone[1]) + (1 - high) * power_of(tone[0]);
        unsent += high * power_of(tone[0] - leak * tone[1]) +
                  (1 - high) * power_of(tone[1] - leak * tone[0]);
    }
    float noise = unsent / ((float)count * (1 - leak * leak));
    float signal = sent / (float)count - noise;
    /* Limit the effect of one crash of static. A lasting rise is still followed quickly. */
    noise = MIN(noise, 4 * levels->noise);
    levels->noise = MAX(levels->noise + share * (noise - levels->noise), TINY);
    levels->signal = MAX(levels->signal + share * (signal - levels->signal), 0);
    levels->noise = MAX(levels->noise, 1e-4f * levels->signal);
}

void levels_advance(struct levels *levels, const struct bit_tones *bits, int count)
{
    for (int i = 0; i < SPAN; i++) {
        int n = count - SPAN + i;
        for (int tone = 0; tone < 2; tone++)
            levels->past[i][tone] =
                n < 0 ? levels->past[SPAN + n][tone] : power_of(bits[n].tone[tone]);
    }
    levels->past_count = MIN(levels->past_count + count, SPAN);
}

float levels_discount(const struct levels *levels, float noise)
{
    float least = levels->signal / MAX_SNR;
    return MAX(levels->noise, least) / MAX(levels->noise + noise, least);
}

double levels_snr_db(const struct levels *levels)
{
    return 10 * log10(fmax(levels->signal / levels->noise, 0.1));
}
