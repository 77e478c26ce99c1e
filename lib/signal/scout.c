#include "signal/scout.h"

#include "base/util.h"
#include "signal/channel.h"
#include "signal/simd.h"

#include <kiss_fft.h>
#include <stdlib.h>

enum { SIZE = 512, FRAMES = 16 };

/* Seconds, chosen: several places are visited within the time that the history holds. */
static const double VISIT_EVERY = 2, SETTLING = 0.8;
/* Power ratios to the noise, chosen. A carrier that harms the search has a far higher peak. */
static const float MIN_PEAK = 8, MIN_SKIRT = 2;
/* Derived from the canceller's reach, and from the passband of a channel. */
static const double PLACE_WIDTH_HZ = 280, REACH_HZ = 140;

struct scout {
    const struct history *history;
    struct periodogram *periodogram;
    struct channel *channel;
    kiss_fft_cfg fft;
    float window[SIZE];
    double visited;
    int range;      /* in which the next place is sought, */
    double next_hz; /* from this frequency upwards */
};

struct scout *scout_create(const struct history *history, struct periodogram *periodogram)
{
    struct scout *scout = malloc(sizeof *scout);
    if (!scout)
        return NULL;
    *scout = (struct scout){history, periodogram, channel_create(history),
                            kiss_fft_alloc(SIZE, 0, NULL, NULL), .next_hz = -INFINITY};
    if (!scout->channel || !scout->fft) {
        scout_destroy(scout);
        return NULL;
    }
    for (int i = 0; i < SIZE; i++)
        scout->window[i] = (1 - crealf(phasor((double)i / SIZE))) / SIZE;
    return scout;
}

void scout_destroy(struct scout *scout)
{
    if (!scout)
        return;
    channel_destroy(scout->channel);
    kiss_fft_free(scout->fft);
    free(scout);
}

/* The second largest of four bins outside any signal: one may be a carrier, or two filtered. */
INLINE float noise_near(const float *power, int near, int far)
{
    float a = power[-far], b = power[-near], c = power[near], d = power[far];
    return MAX(MAX(MIN(a, b), MIN(c, d)), MIN(MAX(a, b), MAX(c, d)));
}

/* Finds the next place that is strong, and wider than the line of a steady carrier. */
static bool find_place(struct scout *scout, struct search_range range, struct candidate *place)
{
    enum { LINE = 3, NEAR_HZ = 190, FAR_HZ = 330 };
    double bin_hz = periodogram_bin_hz(scout->periodogram);
    int top = periodogram_top_bin(scout->periodogram);
    int near = (int)(NEAR_HZ / bin_hz), far = (int)(FAR_HZ / bin_hz);
    int low = (int)fmax(fmax(range.low_hz - REACH_HZ, scout->next_hz) / bin_hz, -top);
    int count = (int)fmin((range.high_hz + REACH_HZ) / bin_hz, top) - low, first = -1, last = -1;
    if (count <= 0)
        return false;
    float powers[PERIODOGRAM_MAX_BINS], *power = powers + far;
    periodogram_power(scout->periodogram, PERIODOGRAM_FRAMES / 2, range.downmix, low - far,
                      count + 2 * far, powers);
    float noises[PERIODOGRAM_MAX_BINS];
#pragma omp simd
    for (int i = 0; i < count; i++)
        noises[i] = noise_near(power + i, near, far) + 1e-24f;
    for (int i = 0; i < count && (first < 0 || (i - first) * bin_hz < PLACE_WIDTH_HZ); i++) {
        float noise = noises[i];
        if (power[i] > MIN_PEAK * noise &&
            MIN(power[i - LINE], power[i + LINE]) > MIN_SKIRT * noise) {
            first = first < 0 ? i : first;
            last = i;
            place->power = MAX(noise, power[i] / 1e6f); /* it only sets the channel's gain */
        }
    }
    if (first < 0)
        return false;
    place->downmix = range.downmix;
    place->centre_hz = (low + (first + last) / 2.0) * bin_hz;
    scout->next_hz = (low + last + 2 * LINE) * bin_hz;
    return true;
}

/* Welch's periodogram of the end of the channel, from first_bin upwards. */
static void take_spectrum(const struct scout *scout, int first_bin, float power[SIZE])
{
    int64_t end = (int64_t)(channel_end(scout->channel) * channel_rate(scout->channel));
    memset(power, 0, SIZE * sizeof *power);
    for (int64_t frame = 0; frame < FRAMES; frame++) {
        float complex samples[SIZE], bins[SIZE];
        channel_read(scout->channel, end - SIZE - frame * SIZE / 2, SIZE, samples);
        for (int i = 0; i < SIZE; i++)
            samples[i] *= scout->window[i];
        kiss_fft(scout->fft, (kiss_fft_cpx *)samples, (kiss_fft_cpx *)bins);
        for (int i = 0; i < SIZE; i++)
            power[i] += power_of(bins[(unsigned)(first_bin + i) % SIZE]);
    }
}

static int visit(struct scout *scout, struct search_range range, struct candidate place,
                 struct candidate found[SEARCH_MAX_CANDIDATES])
{
    double rate = channel_rate(scout->channel), bin_hz = rate / SIZE;
    double seconds = (FRAMES + 1) * SIZE / rate / 2 + SETTLING;
    int first_bin = (int)lround(place.centre_hz / bin_hz) - SIZE / 2;
    float power[SIZE];
    channel_open(scout->channel, place, scout->visited - seconds);
    take_spectrum(scout, first_bin, power);
    range.low_hz = fmax(range.low_hz, place.centre_hz - REACH_HZ);
    range.high_hz = fmin(range.high_hz, place.centre_hz + REACH_HZ);
    int count = search_spectrum((struct spectrum){power, first_bin, SIZE, FRAMES, bin_hz, true},
                                range, found, 0);
    for (int i = 0; i < count; i++)
        found[i].power = place.power; /* the channel has a gain of its own */
    return count;
}

int scout_search(struct scout *scout, const struct search_range *ranges, int range_count,
                 struct candidate found[SEARCH_MAX_CANDIDATES])
{
    double now = (double)scout->history->count / scout->history->rate;
    if (now - scout->visited < VISIT_EVERY)
        return 0;
    scout->visited = now;
    for (int tries = isinf(scout->next_hz); tries <= range_count; tries++) {
        struct candidate place = {0};
        if (find_place(scout, ranges[scout->range], &place))
            return visit(scout, ranges[scout->range], place, found);
        scout->range = (scout->range + 1) % range_count;
        scout->next_hz = -INFINITY;
    }
    return 0;
}
