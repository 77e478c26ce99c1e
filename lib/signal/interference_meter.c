#include "signal/interference_meter.h"

#include "base/util.h"
#include "signal/quantile.h"
#include "signal/simd.h"

/* All are chosen values, which tests/interference.bats checks. */
enum { SPAN = 2048, MAX_LAG = 400 }; /* samples */
enum { LINE_REACH = 3 };             /* bins, about 10 Hz */
enum { REPORTED = 2, MAX_SIGHTINGS = 4 };
enum { IDLE_CALLS = 3 }; /* with no carrier, the spectrum is taken once in so many calls */
static const double MIN_BUZZ_HZ = 42, MAX_BUZZ_HZ = 600;
static const double SURROUNDINGS_HZ = 250, SAME_CARRIER_HZ = 40;
static const float MIN_PERIODIC = 0.3f; /* autocorrelation */
static const float MIN_CRASHES = 0.25f; /* a second */
/* Power ratios: to the noise, to the noise in one bin, and to the other signals near the line. */
static const float MIN_EXCESS = 0.25f, MIN_LINE = 40, DOMINANT = 2;

HOT static float correlate(const float *samples, int lag)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < SPAN; i++)
        sum += samples[i] * samples[i + lag];
    return sum;
}

/* NaN if the bursts are not periodic. Multiples of the period correlate too; the first counts. */
static double buzz_rate(const struct history *history)
{
    float blanked[SPAN + MAX_LAG], scores[MAX_LAG] = {0}, mean = 0, best = 0;
    int from = (int)fmax(history->rate / MAX_BUZZ_HZ, 2), to = (int)(history->rate / MIN_BUZZ_HZ);
    memcpy(blanked, history_blanked_at(history, history->count - (SPAN + MAX_LAG)), sizeof blanked);
    for (int i = 0; i < SPAN + MAX_LAG; i++)
        mean += blanked[i] / (SPAN + MAX_LAG);
    for (int i = 0; i < SPAN + MAX_LAG; i++)
        blanked[i] -= mean;
    for (int lag = 0; lag <= to + 1; lag++)
        scores[lag] = correlate(blanked, lag);
    while (from < to && scores[from] > 0) /* a long burst is still correlated with itself */
        from++;
    for (int lag = from; lag <= to; lag++)
        best = MAX(best, scores[lag]);
    for (int lag = from; lag <= to && best > MIN_PERIODIC * scores[0]; lag++) {
        const float *score = scores + lag;
        if (score[0] > 0.7f * best && score[0] > score[-1] && score[0] >= score[1])
            return history->rate /
                   (lag + (score[1] - score[-1]) / (2.0 * (2 * score[0] - score[1] - score[-1])));
    }
    return NAN;
}

int interference_meter_impulses(const struct blanker *blanker, const struct history *history,
                                struct interference found[1])
{
    if (blanker->excess < MIN_EXCESS || (!blanker->buzzing && blanker->crashes < MIN_CRASHES))
        return 0;
    double hz = blanker->buzzing ? buzz_rate(history) : NAN;
    *found = (struct interference){isnan(hz) ? INTERFERENCE_STATIC : INTERFERENCE_BUZZ, hz,
                                   10 * log10f(1 + blanker->excess)};
    return 1;
}

/* The power of the line against the noise in one bin; or 0 if it may be part of a signal. */
static float weigh_line(const float *power, int reach, float line)
{
    float sorted[PERIODOGRAM_MAX_BINS], total = 0;
    int count = 0;
    for (int i = -reach; i <= reach; i++)
        if (power[i] > 0)
            total += sorted[count++] = power[i];
    if (count == 0 || line < DOMINANT * total / 4) /* too weak, whatever the noise is */
        return 0;
    /* The divisor is that quantile of an exponential distribution. */
    float noise = quantile(sorted, count, count / 3) / 0.405f;
    float rest = total - 0.6f * noise * (float)count; /* a signal raises the quantile */
    return line > MIN_LINE * noise && line > DOMINANT * rest ? line / noise : 0;
}

/* Takes the strongest line out of the spectrum, and returns its bin. */
static int take_line(float *power, int count, float *line)
{
    int peak = 0;
    float most = 0;
#pragma omp simd reduction(max : most)
    for (int i = 0; i < count; i++)
        most = MAX(most, power[i]);
    while (power[peak] < most)
        peak++;
    *line = 0;
    for (int i = peak - LINE_REACH; i <= peak + LINE_REACH; i++) {
        *line += power[i];
        power[i] = 0;
    }
    return peak;
}

static void add_sighting(struct interference_meter *meter, double hz, double level_db)
{
    int slot = meter->sightings[1] < meter->sightings[0];
    bool known = false;
    for (int i = 0; i < METER_CARRIERS && !known; i++) {
        known = meter->sightings[i] >= 0 && fabs(meter->carriers[i].hz - hz) < SAME_CARRIER_HZ;
        slot = known ? i : slot;
    }
    struct interference *carrier = &meter->carriers[slot];
    /* A keyed carrier is given the level that it has while it is on. */
    level_db = known ? fmax(level_db, carrier->level_db - 3) : level_db;
    *carrier = (struct interference){INTERFERENCE_CARRIER, hz, level_db};
    meter->sightings[slot] = known ? MIN(meter->sightings[slot] + 2, MAX_SIGHTINGS) : 1;
}

int interference_meter_carriers(struct interference_meter *meter, struct periodogram *periodogram,
                                struct search_range range,
                                struct interference found[METER_CARRIERS])
{
    if (meter->calls++ % IDLE_CALLS != 0 && MAX(meter->sightings[0], meter->sightings[1]) <= 0)
        return 0;
    double bin_hz = periodogram_bin_hz(periodogram), top = periodogram_top_bin(periodogram);
    int reach = (int)(SURROUNDINGS_HZ / bin_hz), low = (int)fmax(range.low_hz / bin_hz, -top);
    int count = (int)fmax(fmin(range.high_hz / bin_hz, top) - low, 1), peaks[METER_CARRIERS];
    float powers[PERIODOGRAM_MAX_BINS], *power = powers + reach, lines[METER_CARRIERS];
    periodogram_power(periodogram, 1, range.downmix, low - reach, count + 2 * reach, powers);
    for (int i = 0; i < METER_CARRIERS; i++) {
        peaks[i] = take_line(power, count, &lines[i]);
        meter->sightings[i] = MAX(meter->sightings[i] - 1, -1);
    }
    for (int i = 0; i < METER_CARRIERS; i++) {
        float ratio = weigh_line(power + peaks[i], reach, lines[i]);
        if (ratio > 0)
            add_sighting(meter, (low + peaks[i]) * bin_hz, 10 * log10(ratio * bin_hz / 100));
    }
    int reported = 0;
    for (int i = 0; i < METER_CARRIERS; i++)
        if (meter->sightings[i] >= REPORTED)
            found[reported++] = meter->carriers[i];
    return reported;
}
