#include "signal/search.h"

#include "base/util.h"
#include "signal/simd.h"

/* The template, in Hz from the centre, read from the spectrum of CPFSK with h = 1.7. */
enum { DIP = 22, PEAK_IN = 50, CREST_IN = 62, CREST_OUT = 102, PEAK_OUT = 108 };
enum { SKIRT_IN = 122, SKIRT_OUT = 165 };
enum { MEDIAN_REACH = 4, MAX_BINS = PERIODOGRAM_MAX_BINS };

/*
 * Power ratios of both peaks to the noise, in the mean of PERIODOGRAM_FRAMES. A signal at an Eb/N0
 * of 0 dB gives 1.5. They are tuned so that bare noise costs only a few acquisitions an hour.
 */
static const float MIN_CONTRAST = 1.31f;
static const float CLEAR_CONTRAST = 1.9f;
/* The same ratio without narrow spectral lines, which are all that hum and carriers have. */
static const float MIN_BODY = 1.24f;
/* A spectral line counts only up to this many times the median of the bins near it. */
static const float LINE_LIMIT = 3;
static const float MAX_IMBALANCE = 2; /* between the peaks, chosen; mode B has 4 to 3 */

/* Running sums over the bins, so that the mean of any range is a subtraction. */
struct profile {
    double bin_hz;
    double level[MAX_BINS + 1];   /* with narrow lines taken out */
    double limited[MAX_BINS + 1]; /* with them held to LINE_LIMIT */
};

INLINE float median_of_three(float a, float b, float c)
{
    return MAX(MIN(a, b), MIN(MAX(a, b), c));
}

/* The median of nine, from the columns of a 3 by 3 square. */
HOT static void take_medians(const float *power, int count, float *medians)
{
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const float *p = power + i;
        float low_a = MIN(MIN(p[0], p[1]), p[2]), high_a = MAX(MAX(p[0], p[1]), p[2]);
        float low_b = MIN(MIN(p[3], p[4]), p[5]), high_b = MAX(MAX(p[3], p[4]), p[5]);
        float low_c = MIN(MIN(p[6], p[7]), p[8]), high_c = MAX(MAX(p[6], p[7]), p[8]);
        float middle =
            median_of_three(median_of_three(p[0], p[1], p[2]), median_of_three(p[3], p[4], p[5]),
                            median_of_three(p[6], p[7], p[8]));
        medians[i] = median_of_three(MAX(MAX(low_a, low_b), low_c), middle,
                                     MIN(MIN(high_a, high_b), high_c));
    }
}

/* The power holds MEDIAN_REACH more bins on each side. */
static void take_profile(const float *power, int count, double bin_hz, struct profile *profile)
{
    float medians[MAX_BINS];
    take_medians(power, count, medians);
    profile->bin_hz = bin_hz;
    profile->level[0] = profile->limited[0] = 0;
    for (int i = 0; i < count; i++) {
        profile->level[i + 1] = profile->level[i] + medians[i];
        profile->limited[i + 1] =
            profile->limited[i] + MIN(power[i + MEDIAN_REACH], LINE_LIMIT * medians[i]);
    }
}

/* A range of bins, counted from the centre, and its mirror image below. */
struct bin_range {
    int in, out;
    float scale;
};

static struct bin_range bin_range_of(double bin_hz, int in_hz, int out_hz)
{
    int in = (int)lround(in_hz / bin_hz), out = (int)lround(out_hz / bin_hz);
    return (struct bin_range){in, out, 1 / (float)(out - in + 1)};
}

INLINE float above(const double *sums, struct bin_range bin_range)
{
    return (float)(sums[bin_range.out + 1] - sums[bin_range.in]) * bin_range.scale;
}

INLINE float below(const double *sums, struct bin_range bin_range)
{
    return (float)(sums[1 - bin_range.in] - sums[-bin_range.out]) * bin_range.scale;
}

/* For count centres from first: the power in the peaks, or 0 if the template does not match. */
HOT static void match_template(const struct profile *profile, int first, int count,
                               struct spectrum spectrum, float *matches, float *contrasts)
{
    struct bin_range dip = bin_range_of(profile->bin_hz, -DIP, DIP);
    struct bin_range peak = bin_range_of(profile->bin_hz, PEAK_IN, PEAK_OUT);
    struct bin_range crest = bin_range_of(profile->bin_hz, CREST_IN, CREST_OUT);
    struct bin_range skirt = bin_range_of(profile->bin_hz, SKIRT_IN, SKIRT_OUT);
    float spread = sqrtf((float)PERIODOGRAM_FRAMES / (float)spectrum.frames); /* of the noise */
    float min_contrast = 1 + (MIN_CONTRAST - 1) * spread, min_body = 1 + (MIN_BODY - 1) * spread;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double *level = profile->level + first + i, *limited = profile->limited + first + i;
        /* Behind a narrow filter only the dip shows the noise; a neighbour may fill one skirt. */
        float skirt_below = below(level, skirt), skirt_above = above(level, skirt);
        float in_dip = above(level, dip),
              most = spectrum.cleaned ? MAX(skirt_below, skirt_above) : in_dip;
        in_dip = MIN(in_dip, most);
        float noise = MAX(in_dip, MIN(skirt_below, skirt_above));
        float lower = (below(limited, peak) + below(limited, crest)) / 2;
        float upper = (above(limited, peak) + above(limited, crest)) / 2;
        /* One peak gains nothing by being far higher: it is then a neighbour or a carrier. */
        float weaker = MIN(lower, upper), stronger = MIN(MAX(lower, upper), MAX_IMBALANCE * weaker);
        float power = sqrtf(weaker) * sqrtf(stronger) - (in_dip + noise) / 2;
        contrasts[i] = weaker / (noise + 1e-24f);
        float body = MIN(below(level, peak), above(level, peak));
        matches[i] = ((contrasts[i] > min_contrast) & (body > min_body * noise)) ? power : 0;
    }
}

static int insert(struct candidate found[SEARCH_MAX_CANDIDATES], int count,
                  struct candidate candidate)
{
    int at = count;
    for (; at > 0 && found[at - 1].power < candidate.power; at--)
        if (at < SEARCH_MAX_CANDIDATES)
            found[at] = found[at - 1];
    if (at < SEARCH_MAX_CANDIDATES)
        found[at] = candidate;
    return MIN(count + 1, SEARCH_MAX_CANDIDATES);
}

static int margin_bins(double bin_hz)
{
    return (int)(SKIRT_OUT / bin_hz) + 2;
}

int search_spectrum(struct spectrum spectrum, struct search_range range,
                    struct candidate found[SEARCH_MAX_CANDIDATES], int count)
{
    double bin_hz = spectrum.bin_hz;
    int margin = margin_bins(bin_hz), edge = margin + MEDIAN_REACH;
    int low = (int)fmax(floor(range.low_hz / bin_hz), spectrum.first_bin + edge);
    int high =
        (int)fmin(ceil(range.high_hz / bin_hz), spectrum.first_bin + spectrum.count - 1 - edge);
    int width = high - low + 1;
    if (width <= 0)
        return count;

    struct profile profile;
    float matches[MAX_BINS], contrasts[MAX_BINS];
    take_profile(spectrum.power + (low - edge - spectrum.first_bin), width + 2 * margin, bin_hz,
                 &profile);
    match_template(&profile, margin, width, spectrum, matches, contrasts);
    for (int i = 0; i < width; i++) {
        bool peak = matches[i] > 0;
        for (int j = MAX(i - margin / 2, 0); peak && j < MIN(i + margin / 2, width); j++)
            peak = matches[j] < matches[i] || (matches[j] == matches[i] && j >= i);
        if (peak)
            count = insert(found, count,
                           (struct candidate){range.downmix, (low + i) * bin_hz, matches[i],
                                              contrasts[i] > CLEAR_CONTRAST});
    }
    return count;
}

int search_band(struct periodogram *periodogram, int frames, struct search_range range,
                struct candidate found[SEARCH_MAX_CANDIDATES], int count)
{
    float power[MAX_BINS];
    double bin_hz = periodogram_bin_hz(periodogram);
    int edge = margin_bins(bin_hz) + MEDIAN_REACH;
    int top = periodogram_top_bin(periodogram) - (int)(PEAK_OUT / bin_hz);
    int first = (int)fmax(floor(range.low_hz / bin_hz), -top) - edge;
    int bins = (int)fmin(ceil(range.high_hz / bin_hz), top) + edge - first + 1;
    if (bins <= 2 * edge)
        return count;
    periodogram_power(periodogram, frames, range.downmix, first, bins, power);
    return search_spectrum((struct spectrum){power, first, bins, frames, bin_hz, false}, range,
                           found, count);
}

/* The power in the peaks minus that in the dip, which leaves the signal's share or a carrier's. */
static float signal_power(struct periodogram *periodogram, enum downmix downmix, double centre_hz)
{
    double bin_hz = periodogram_bin_hz(periodogram);
    int margin = margin_bins(bin_hz);
    struct profile profile;
    float power[MAX_BINS];
    int edge = margin + MEDIAN_REACH;
    periodogram_power(periodogram, PERIODOGRAM_FRAMES, downmix,
                      (int)lround(centre_hz / bin_hz) - edge, 2 * edge + 1, power);
    take_profile(power, 2 * margin + 1, bin_hz, &profile);
    struct bin_range peak = bin_range_of(bin_hz, PEAK_IN, PEAK_OUT);
    return fabsf((below(profile.limited + margin, peak) + above(profile.limited + margin, peak)) /
                     2 -
                 above(profile.level + margin, bin_range_of(bin_hz, -DIP, DIP)));
}

/*
 * Equal signals in the two planes, added in their true phase, have four times the power of one;
 * in any of the other three ways at most twice. The weight 0.38 lies between 1/4 and 1/2.
 */
void search_choose_downmix(struct periodogram *periodogram, struct candidate *candidate)
{
    static const struct {
        enum downmix downmix;
        float sign, weight;
    } ways[] = {
        {DOWNMIX_LEFT, 1, 1},           {DOWNMIX_RIGHT, 1, 1},  {DOWNMIX_SUM, 1, 0.38f},
        {DOWNMIX_DIFFERENCE, 1, 0.38f}, {DOWNMIX_IQ, 1, 0.38f}, {DOWNMIX_IQ, -1, 0.38f},
    };
    double hz = fabs(candidate->centre_hz);
    float best = 0;
    for (size_t i = 0; i < COUNT(ways); i++) {
        float power = signal_power(periodogram, ways[i].downmix, ways[i].sign * hz);
        if (power * ways[i].weight > best) {
            best = power * ways[i].weight;
            *candidate =
                (struct candidate){ways[i].downmix, ways[i].sign * hz, power, candidate->clear};
        }
    }
}
