#include "signal/replica.h"

#include "base/util.h"
#include "signal/simd.h"

#include <stdlib.h>

enum {
    MAX_SPAN = 16, /* bits on either side that give the gain of one */
    MAX_BITS = MAX_SPAN + REPLICA_MAX_BITS,
    MAX_SAMPLES = MAX_BITS * (CHANNEL_MAX_RATE / NOMINAL_BAUD + 2), /* allows for a slow clock */
    SHAPE_STEPS = 16, /* in a bit: about one for each sample */
    SHAPE_SIZE = 4 * SHAPE_STEPS,
    KEYING_RATE = 4 * NOMINAL_BAUD, /* Hz; the decoded bits are kept on this fixed grid */
    SAMPLE_RING = 1 << 16,
    KEYING_RING = 1 << 14,
};
_Static_assert(SAMPLE_RING > HISTORY_SECONDS * CHANNEL_MAX_RATE, "as long as the history");
_Static_assert(KEYING_RING > HISTORY_SECONDS * KEYING_RATE, "as long as the history");

/* Chosen: a time constant of 3 s keeps the error of the shape near 20 dB below the noise. */
static const float SHAPE_MEMORY_BITS = 300;
/* Chosen: the expected power of the distortion, against the signal. Niton has 0.02. */
static const float SHAPE_VARIANCE = 0.02f;
static const float TINY = 1e-30f;

/* Ways to estimate the gain. The one that predicts the window best is used. Spans are chosen. */
static const struct estimator {
    int span;
    bool per_tone, continuous;
} estimators[] = {
    {MAX_SPAN, false, true}, /* a steady path */
    {4, false, true},        /* fast fading, or phase noise */
    {8, true, true},         /* multipath, in which the tones fade separately */
    {MAX_SPAN, true, false}, /* a transmitter with two oscillators */
};

struct replica {
    double rate;
    float power;
    float complex shape_sums[SHAPE_SIZE];
    float shape_weights[SHAPE_SIZE];
    float noise; /* the power in a sample that the replica does not explain */

    int64_t sample_end, keying_end;
    float complex samples[SAMPLE_RING];
    float keying[KEYING_RING]; /* the expected value of the bit, from -1 to 1 */
};

/* The window, after the MAX_SPAN bits before it. Bit n has the samples from edges[n] on. */
struct fit {
    struct sync sync;
    int count;
    int64_t first;
    int edges[MAX_BITS + 1];
    float keying[MAX_BITS];

    float complex received[MAX_SAMPLES];
    float complex waveform[MAX_SAMPLES]; /* ideal, and at phase 0 in the middle of each bit */
    uint8_t shape_index[MAX_SAMPLES];
    float complex shape[SHAPE_SIZE];
    float complex measured[MAX_BITS], gains[MAX_BITS];
};

struct replica *replica_create(double rate)
{
    struct replica *replica = calloc(1, sizeof *replica);
    if (replica)
        replica->rate = rate;
    return replica;
}

void replica_destroy(struct replica *replica)
{
    free(replica);
}

void replica_restart(struct replica *replica)
{
    memset(replica->shape_sums, 0, sizeof replica->shape_sums);
    memset(replica->shape_weights, 0, sizeof replica->shape_weights);
    replica->noise = 0;
}

void replica_truncate(struct replica *replica, double time)
{
    int64_t sample = (int64_t)ceil(fmax(time, 0) * replica->rate);
    int64_t index = (int64_t)ceil(fmax(time, 0) * KEYING_RATE);
    for (int64_t i = MAX(replica->sample_end, sample - SAMPLE_RING); i < sample; i++)
        replica->samples[i % SAMPLE_RING] = 0;
    for (int64_t i = MAX(replica->keying_end, index - KEYING_RING); i < index; i++)
        replica->keying[i % KEYING_RING] = 0;
    replica->sample_end = sample;
    replica->keying_end = index;
}

static float keying_at(const struct replica *replica, int64_t index)
{
    return index >= 0 && index < replica->keying_end ? replica->keying[index % KEYING_RING] : 0;
}

static int64_t middle_index(const struct sync *sync, int bit)
{
    return (int64_t)((sync->start + (bit + 0.5) * sync->period) * KEYING_RATE + 0.5);
}

/* tanh(llr / 2) */
static float expected_bit(float llr)
{
    return 1 - 2 / (1 + fast_exp(MIN(llr, 30)));
}

static void take_bits(struct fit *fit, const struct replica *replica,
                      const struct bit_window *window)
{
    struct sync *sync = &fit->sync;
    *sync = window->tones.sync;
    sync->start -= MAX_SPAN * sync->period;
    fit->count = MAX_SPAN + window->count;
    fit->first = (int64_t)ceil(sync->start * replica->rate);
    for (int n = 0; n <= fit->count; n++)
        fit->edges[n] =
            (int)(ceil((sync->start + n * sync->period) * replica->rate) - (double)fit->first);
    for (int n = 0; n < fit->count; n++)
        fit->keying[n] = n < MAX_SPAN ? keying_at(replica, middle_index(sync, n))
                                      : expected_bit(window->soft[n - MAX_SPAN].llr);
}

/*
 * The Bayesian estimate of the shape, which stays near 1 until the evidence outweighs the noise.
 * The gain holds the mean, so only the differences from the mean are used.
 */
static void take_shape(struct fit *fit, const struct replica *replica)
{
    float complex sum = 0;
    float weight = TINY, prior = replica->noise / SHAPE_VARIANCE + TINY;
    for (int i = 0; i < SHAPE_SIZE; i++) {
        sum += replica->shape_sums[i];
        weight += replica->shape_weights[i];
    }
    for (int i = 0; i < SHAPE_SIZE; i++)
        fit->shape[i] = 1 + (replica->shape_sums[i] - sum / weight * replica->shape_weights[i]) /
                                (replica->shape_weights[i] + prior);
}

/* Makes the waveform of each bit, and measures its gain in the received samples. */
HOT static void remodulate(struct fit *fit, double rate)
{
    enum { MAX_LENGTH = MAX_SAMPLES / MAX_BITS };
    const struct sync *sync = &fit->sync;
    double length = sync->period * rate, hz[2];
    float complex tones[2][MAX_LENGTH];
    for (int tone = 0; tone < 2; tone++) {
        hz[tone] = sync->centre_hz + (tone - 0.5) * sync->shift_hz;
        float complex at = 1, step = phasor(hz[tone] / rate);
        for (int i = 0; i < MAX_LENGTH; i++, at = cmul(at, step))
            tones[tone][i] = at;
    }
    for (int n = 0; n < fit->count; n++) {
        int tone = fit->keying[n] > 0, from = fit->edges[n], count = fit->edges[n + 1] - from;
        int pairs[2] = {2 * (fit->keying[MAX(n - 1, 0)] > 0) + tone,
                        2 * tone + (fit->keying[MIN(n + 1, fit->count - 1)] > 0)};
        double late = (double)(fit->first + from) - (sync->start + n * sync->period) * rate;
        float complex turn = phasor(hz[tone] * (late - length / 2) / rate), sum = 0;
        float energy = TINY, step = (float)(SHAPE_STEPS / length), at = (float)late * step;
        for (int i = 0; i < count; i++) {
            int place = MIN((int)(at + (float)i * step), SHAPE_STEPS - 1);
            int index = pairs[place >= SHAPE_STEPS / 2] * SHAPE_STEPS + place;
            float complex ideal = cmul(tones[tone][i], turn),
                          sample = cmul(ideal, fit->shape[index]);
            fit->shape_index[from + i] = (uint8_t)index;
            fit->waveform[from + i] = ideal;
            sum += cmul(fit->received[from + i], conjf(sample));
            energy += power_of(sample);
        }
        fit->measured[n] = sum / energy;
    }
}

/* The phase in the middle of each bit that the transmitter's rule gives. */
static void expected_phases(const struct fit *fit, bool continuous, float complex *phases)
{
    const struct sync *sync = &fit->sync;
    float complex halves[2], free_running[2] = {1, 1}, phase = 1;
    for (int tone = 0; tone < 2; tone++)
        halves[tone] = phasor((sync->centre_hz + (tone - 0.5) * sync->shift_hz) * sync->period / 2);
    for (int n = 0; n < fit->count; n++) {
        int tone = fit->keying[n] > 0;
        phase = cmul(phase, halves[tone]);
        phases[n] = continuous ? phase : free_running[tone];
        phase = cmul(phase, halves[tone]);
        for (int each = 0; each < 2; each++)
            free_running[each] = cmul(free_running[each], cmul(halves[each], halves[each]));
    }
}

/*
 * Predicts the gain of each bit from its neighbours, and returns the squared error. The bit itself
 * is left out, so that the replica does not take in a weaker station as well.
 */
HOT static float predict_gains(const struct fit *fit, struct estimator estimator,
                               float complex *gains)
{
    enum { PADDED = MAX_BITS + 2 * MAX_SPAN };
    float complex phases[MAX_BITS];
    float error = 0;
    expected_phases(fit, estimator.continuous, phases);
    for (int tone = 0; tone <= estimator.per_tone; tone++) {
        float terms[3][PADDED] = {{0}}, sums[3][MAX_BITS] = {{0}}; /* real, imaginary, weight */
        for (int n = 0; n < fit->count; n++) {
            bool used = !estimator.per_tone || (fit->keying[n] > 0) == tone;
            float weight = used ? fabsf(fit->keying[n]) : 0;
            float complex gain = weight * cmul(fit->measured[n], conjf(phases[n]));
            terms[0][MAX_SPAN + n] = crealf(gain);
            terms[1][MAX_SPAN + n] = cimagf(gain);
            terms[2][MAX_SPAN + n] = weight;
        }
        for (int part = 0; part < 3; part++) {
            const float *term = terms[part] + MAX_SPAN;
            for (int lag = 1; lag <= estimator.span; lag++)
                for (int n = 0; n < MAX_BITS; n++)
                    sums[part][n] +=
                        (float)(estimator.span + 1 - lag) * (term[n - lag] + term[n + lag]);
        }
        for (int n = MAX_SPAN; n < fit->count; n++) {
            if (estimator.per_tone && (fit->keying[n] > 0) != tone)
                continue;
            float scale = fabsf(fit->keying[n]) / MAX(sums[2][n], 1);
            gains[n] = cmul(complex_of(sums[0][n] * scale, sums[1][n] * scale), phases[n]);
            error += power_of(fit->measured[n] - gains[n]);
        }
    }
    return error;
}

static void choose_gains(struct fit *fit)
{
    float least = INFINITY;
    for (size_t i = 0; i < COUNT(estimators); i++) {
        float complex gains[MAX_BITS] = {0};
        float error = predict_gains(fit, estimators[i], gains);
        if (i == 0 || error < least) {
            least = error;
            memcpy(fit->gains, gains, sizeof gains);
        }
    }
}

/* Keeps the samples and bits of the window, and learns the shape from its first bits. */
HOT static void store(struct replica *replica, const struct fit *fit, float unit, int decided)
{
    const struct sync *sync = &fit->sync;
    float kept = 1 - (float)decided / SHAPE_MEMORY_BITS, error = 0;
    for (int i = 0; i < SHAPE_SIZE; i++) {
        replica->shape_sums[i] *= kept;
        replica->shape_weights[i] *= kept;
    }
    replica->power = 0;
    for (int n = MAX_SPAN; n < fit->count; n++) {
        float complex gain = fit->gains[n] * unit;
        for (int i = fit->edges[n]; i < fit->edges[n + 1]; i++) {
            int index = fit->shape_index[i];
            float complex ideal = cmul(fit->waveform[i], gain),
                          sample = cmul(ideal, fit->shape[index]);
            replica->samples[(uint64_t)(fit->first + i) % SAMPLE_RING] = sample;
            if (n < MAX_SPAN + decided) {
                replica->shape_sums[index] += cmul(unit * fit->received[i], conjf(ideal));
                replica->shape_weights[index] += power_of(gain);
                error += power_of(unit * fit->received[i] - sample);
            }
        }
        replica->power += power_of(gain) / (float)(fit->count - MAX_SPAN);
        double end = (sync->start + (n + 1) * sync->period) * KEYING_RATE;
        while ((double)replica->keying_end < end)
            replica->keying[replica->keying_end++ % KEYING_RING] = fit->keying[n];
    }
    replica->sample_end = fit->first + fit->edges[fit->count];
    replica->noise =
        kept * replica->noise + error / (float)(SHAPE_MEMORY_BITS * sync->period * replica->rate);
}

void replica_fit(struct replica *replica, const struct channel *channel,
                 const struct bit_window *window, int decided)
{
    struct fit fit;
    replica_truncate(replica, window->tones.sync.start);
    take_bits(&fit, replica, window);
    take_shape(&fit, replica);
    channel_read(channel, fit.first, fit.edges[fit.count], fit.received);
    remodulate(&fit, replica->rate);
    choose_gains(&fit);
    store(replica, &fit, 1 / channel_passband(channel).gain, decided);
}

double replica_end(const struct replica *replica)
{
    return (double)replica->sample_end / replica->rate;
}

float replica_power(const struct replica *replica)
{
    return replica->power;
}

bool replica_read(const struct replica *replica, int64_t first, int count, float complex *samples)
{
    if (MAX(first, 0) >= replica->sample_end)
        return false;
    for (int64_t i = first; i < first + count; i++)
        *samples++ = i >= 0 && i < replica->sample_end ? replica->samples[i % SAMPLE_RING] : 0;
    return true;
}

float replica_agreement(const struct replica *replica, const struct bit_window *window,
                        int first_bit, double max_delay)
{
    enum { MAX_LAG = KEYING_RATE };
    int lags = MIN((int)(max_delay * KEYING_RATE), MAX_LAG);
    float sums[2 * MAX_LAG + 1] = {0}, weight = 1, best = 0;
    if (middle_index(&window->tones.sync, 0) >= replica->keying_end)
        return 0;
    for (int n = first_bit; n < window->count; n++) {
        float bit = expected_bit(window->soft[n].llr);
        int64_t first = middle_index(&window->tones.sync, n) - lags;
        for (int i = 0; i <= 2 * lags; i++)
            sums[i] += bit * keying_at(replica, first + i);
        weight += fabsf(bit);
    }
    for (int i = 0; i <= 2 * lags; i++)
        best = MAX(best, fabsf(sums[i]));
    return best / weight;
}
