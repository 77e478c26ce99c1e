#include "signal/levels.h"

#include "base/util.h"
#include "signal/simd.h"

#include <stdlib.h>

enum { REACH = LEVELS_SPAN, ROOM = TONES_MAX_BITS + 2 * REACH, CRASH_REACH = 2 };

/* No bit is trusted beyond 13 dB: above that the transmitter's faults outweigh the noise. */
static const float MAX_SNR = 20;
/* The weaker tone holds only noise; this many times the usual means a crash. */
static const float CRASH = 2.5f;
/* A local level is believed over the lasting one once it is so many deviations off. */
static const float SURPRISE = 1.3f;
/* The weaker tone's median power against the noise: as a rule, and after a step in the gain. */
static const float DEFAULT_WEAKER = 0.55f, FALLEN = 0.08f, RISEN = 2.5f;
static const float SILENT = 1e-5f;  /* a gap in the samples, after which all will be as it was */
static const float MAX_LEAK = 0.1f; /* of one tone into the other's filter */
static const float TINY = 1e-12f;

void levels_estimate(struct levels *levels, const struct bit_tones *bits, int count)
{
    float weaker = 0, both = 0;
    for (int n = 0; n < count; n++) {
        float low = power_of(bits[n].tone[0]), high = power_of(bits[n].tone[1]);
        weaker += MIN(low, high) / (float)count;
        both += (low + high) / (float)count;
    }
    float noise = MIN(1.3f * weaker, 0.4f * both) + TINY;
    *levels = (struct levels){.signal = MAX(both - 2 * noise, 0), .noise = noise};
}

static int compare(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float median_of(float *values, int count)
{
    qsort(values, count, sizeof *values, compare);
    return values[count / 2];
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
    levels->noise = median_of(weaker, count) / DEFAULT_WEAKER + TINY;
    levels->signal = MAX(median_of(stronger, count) - levels->noise, 0);
    levels->past_count = 0;
}

/* A mean over a triangle, of those values that are known. */
HOT static void smooth(const float *values, int count, int reach, float *restrict sums)
{
    memset(sums, 0, count * sizeof *sums);
    for (int i = -reach; i <= reach; i++) {
        float weight = (float)(reach + 1 - (i < 0 ? -i : i));
        for (int n = 0; n < count; n++)
            sums[n] += weight * values[n + i];
    }
}

/* Keeps a large difference nearly whole, and drops one that chance explains. */
INLINE float shrink(float difference, float variance)
{
    float limit = SURPRISE * SURPRISE * variance, square = difference * difference;
    return square > limit ? difference * (1 - limit / square) : 0;
}

/* Powers are in units of the noise. Bit n is at REACH + n, after the past. */
struct moments {
    float known[ROOM], both[ROOM], tilt[ROOM], weaker[ROOM];
};

static void take_moments(const struct levels *levels, const struct bit_tones *bits, int count,
                         struct moments *moments)
{
    float unit = 1 / levels->noise;
    for (int n = -REACH; n < count + REACH; n++) {
        bool known = n >= -levels->past_count && n < count;
        float low = !known ? 0 : n < 0 ? levels->past[REACH + n][0] : power_of(bits[n].tone[0]);
        float high = !known ? 0 : n < 0 ? levels->past[REACH + n][1] : power_of(bits[n].tone[1]);
        moments->known[REACH + n] = known;
        moments->both[REACH + n] = (high + low) * unit;
        moments->tilt[REACH + n] = (high - low) * unit;
        moments->weaker[REACH + n] = MIN(high, low) * unit;
    }
}

/* Finds how much each bit is to be trusted, and takes the crashes out of the moments. */
static void discount_crashes(struct moments *moments, int count, float signal, float *trust)
{
    enum { AREA = (CRASH_REACH + 1) * (CRASH_REACH + 1) };
    int span = count + REACH - CRASH_REACH;
    smooth(moments->weaker + CRASH_REACH, span, CRASH_REACH, trust + CRASH_REACH);
    for (int n = CRASH_REACH; n < CRASH_REACH + span; n++) {
        /* A tone leaks into the other's filter, and a station may have just come on. */
        float usual = CRASH * (1 + MAX(signal, moments->both[n] / 2) / MAX_SNR);
        trust[n] = usual / MAX(trust[n] / AREA, usual);
        moments->known[n] *= trust[n];
        moments->both[n] *= trust[n] * trust[n];
        moments->tilt[n] *= trust[n] * trust[n];
    }
}

void levels_weights(const struct levels *levels, const struct bit_tones *bits, int count,
                    struct bit_weight *weights)
{
    const float lasting = levels->signal / levels->noise, samples = 1.5f * (REACH + 1);
    const float unit = 1 / sqrtf(levels->noise);
    struct moments moments = {0};
    float trust[ROOM], known[TONES_MAX_BITS], both[TONES_MAX_BITS], tilt[TONES_MAX_BITS];
    take_moments(levels, bits, count, &moments);
    discount_crashes(&moments, count, lasting, trust);
    smooth(moments.known + REACH, count, REACH, known);
    smooth(moments.both + REACH, count, REACH, both);
    smooth(moments.tilt + REACH, count, REACH, tilt);

    for (int n = 0; n < count; n++) {
        float local = MAX(both[n] / (known[n] + TINY) - 2, 0);
        float snr = lasting + shrink(local - lasting, (2 + local + lasting) / samples);
        /* Even with equal tones, a run of bits has more of one than of the other. */
        float lean = shrink(tilt[n] / (known[n] + TINY), (2 + 2 * snr + snr * snr / 2) / samples);
        float belief = trust[REACH + n] * MAX_SNR / MAX(snr, MAX_SNR);
        for (int tone = 0; tone < 2; tone++) {
            float tone_snr = CLAMP(snr + (tone ? lean : -lean), 0, 2 * snr);
            weights[n].gain[tone] = 2 * sqrtf(tone_snr) * unit * belief;
            weights[n].bias[tone] = tone_snr * belief;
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
    /* One crash must not deafen the seconds after it, but a lasting rise is soon followed. */
    noise = MIN(noise, 4 * levels->noise);
    levels->noise = MAX(levels->noise + share * (noise - levels->noise), TINY);
    levels->signal = MAX(levels->signal + share * (signal - levels->signal), 0);
    levels->noise = MAX(levels->noise, 1e-4f * levels->signal);
}

void levels_advance(struct levels *levels, const struct bit_tones *bits, int count)
{
    for (int i = 0; i < REACH; i++) {
        int n = count - REACH + i;
        for (int tone = 0; tone < 2; tone++)
            levels->past[i][tone] =
                n < 0 ? levels->past[REACH + n][tone] : power_of(bits[n].tone[tone]);
    }
    levels->past_count = MIN(levels->past_count + count, REACH);
}

double levels_snr_db(const struct levels *levels)
{
    return 10 * log10(fmax(levels->signal / levels->noise, 0.1));
}
