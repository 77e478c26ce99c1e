#include "signal/carrier_fit.h"

#include "base/util.h"
#include "signal/simd.h"

enum { BLOCK = FRAME_BLOCK, MAX_BLOCKS = FRAME_MAX_LENGTH / BLOCK, TERMS = 3, MAX_SEGMENTS = 8 };

/* Derived: at its two peaks, the signal's spectral density is about its power over this width. */
static const float PEAK_WIDTH_HZ = 100;
/* Derived: the second and fourth moments of a Hann window that runs from -1 to 1. */
static const float M2 = 0.1307f, M4 = 0.0412f;
/*
 * The prior standard deviations of the linear, square and cubic terms at the ends of the frame:
 * in radians, and as a share of the amplitude. These and the times below, in seconds, are tuned
 * with the carrier cases of tests/channel/sweep.
 */
static const float PHASE_PRIOR[TERMS] = {2, 1, 0.4f}, AMPLITUDE_PRIOR[TERMS] = {0.15f, 0.1f, 0.03f};
static const float MIN_ELEMENT = 0.05f; /* of keying */
static const float EDGE_COST = 0.025f;  /* an edge must explain the rest's energy in this time */
/* Power ratios to the rest, tuned likewise: a misfit that may be keying, and a keyed carrier. */
static const float MISFIT = 0.25f, MIN_KEYED = 1.5f;
static const float POOLING = 1.5f; /* the same, for a segment's own gain against its variance */

/* The frame, mixed down to 0 Hz and averaged in blocks. */
struct baseband {
    int count;
    float seconds; /* of a block */
    float complex mixer[FRAME_MAX_LENGTH], blocks[MAX_BLOCKS];
    float gate[MAX_BLOCKS];
};

/* A time for which a keyed carrier is on, in blocks or samples. */
struct segment {
    int from, to;
    float complex gain;
};

static void make_mixer(const struct carrier_frame *frame, double hz, double hz_per_s,
                       float complex *mixer)
{
    double dt = 1 / frame->rate, t = -frame->length / 2.0 * dt;
    double complex at = cexp(I * TAU * t * (hz + hz_per_s * t / 2));
    double complex step = cexp(I * TAU * dt * (hz + hz_per_s * (t + dt / 2)));
    double complex turn = cexp(I * TAU * dt * dt * hz_per_s);
    for (int n = 0; n < frame->length; n++) {
        mixer[n] = (float complex)at;
        at *= step;
        step *= turn;
    }
}

static void mix_down(const struct carrier_frame *frame, const struct carrier_model *model,
                     struct baseband *baseband)
{
    baseband->count = frame->length / BLOCK;
    baseband->seconds = BLOCK / (float)frame->rate;
    make_mixer(frame, model->hz, model->hz_per_s, baseband->mixer);
    for (int k = 0; k < baseband->count; k++) {
        float complex sum = 0;
        float gate = 1e-6f;
        for (int n = k * BLOCK; n < (k + 1) * BLOCK; n++) {
            sum += cmul(frame->samples[n], conjf(baseband->mixer[n]));
            gate += frame->gate[n];
        }
        baseband->blocks[k] = sum / BLOCK;
        baseband->gate[k] = gate / BLOCK;
    }
}

static float block_window(const struct carrier_frame *frame, int block)
{
    return frame->window[block * BLOCK + BLOCK / 2];
}

static float complex mean_gain(const struct carrier_frame *frame, const struct baseband *baseband,
                               const float complex *shape)
{
    float complex sum = 0;
    float weight = 0;
    for (int k = 0; k < baseband->count; k++) {
        float complex unit = shape ? shape[k] : 1;
        sum += block_window(frame, k) * cmul(baseband->blocks[k], conjf(unit));
        weight += block_window(frame, k) * baseband->gate[k] * power_of(unit);
    }
    return sum / weight;
}

float complex carrier_measure(const struct carrier_frame *frame, double hz)
{
    struct baseband baseband;
    mix_down(frame, &(struct carrier_model){.hz = hz}, &baseband);
    return mean_gain(frame, &baseband, NULL);
}

void carrier_synthesise(const struct carrier_frame *frame, const struct carrier_model *model,
                        float complex *carrier)
{
    make_mixer(frame, model->hz, model->hz_per_s, carrier);
    for (int n = 0; n < frame->length; n++)
        carrier[n] = cmul(carrier[n], model->gain) * frame->gate[n];
}

float carrier_power(const struct carrier_frame *frame, const float complex *samples)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int n = 0; n < frame->length; n++)
        sum += frame->window[n] * power_of(samples[n]);
    return 2 * sum / (float)frame->length;
}

/* Polynomials that are orthogonal under the window, so that each can be fitted by itself. */
static float term_at(int term, int block, int count)
{
    float u = (float)(2 * block + 1) / (float)count - 1;
    return term == 0 ? u : term == 1 ? u * u - M2 : u * (u * u - M4 / M2);
}

/* One Gauss-Newton step for a term. Its real part is amplitude, and its imaginary part phase. */
static float complex improve_term(const struct carrier_frame *frame,
                                  const struct baseband *baseband, const float complex *gains,
                                  int term, float complex value)
{
    float complex gradient = 0;
    float curvature = 0, noise = frame->rest / PEAK_WIDTH_HZ / baseband->seconds / 2;
    for (int k = 0; k < baseband->count; k++) {
        float basis = term_at(term, k, baseband->count), weight = block_window(frame, k) * basis;
        float complex error = baseband->blocks[k] - baseband->gate[k] * gains[k];
        gradient += weight * cmul(error, conjf(gains[k]));
        curvature += weight * basis * baseband->gate[k] * power_of(gains[k]);
    }
    float amplitude = noise / (AMPLITUDE_PRIOR[term] * AMPLITUDE_PRIOR[term]);
    float phase = noise / (PHASE_PRIOR[term] * PHASE_PRIOR[term]);
    return complex_of((crealf(gradient) + curvature * crealf(value)) / (curvature + amplitude),
                      (cimagf(gradient) + curvature * cimagf(value)) / (curvature + phase));
}

/* Fills in the gain of each block. */
static void fit_polynomial(const struct carrier_frame *frame, const struct baseband *baseband,
                           struct carrier_model *model, float complex *gains)
{
    enum { STEPS = 4 };
    float complex terms[TERMS] = {0}, gain = mean_gain(frame, baseband, NULL);
    for (int k = 0; k < baseband->count; k++)
        gains[k] = gain;
    for (int step = 0; step < STEPS; step++) {
        for (int term = 0; term < MIN(step + 2, TERMS); term++)
            terms[term] = improve_term(frame, baseband, gains, term, terms[term]);
        for (int k = 0; k < baseband->count; k++) {
            float complex sum = 0;
            for (int term = 0; term < TERMS; term++)
                sum += terms[term] * term_at(term, k, baseband->count);
            gains[k] = (1 + crealf(sum)) * phasor(cimagf(sum) / TAU);
        }
        gain = mean_gain(frame, baseband, gains);
        for (int k = 0; k < baseband->count; k++)
            gains[k] = cmul(gains[k], gain);
    }
    double half = frame->length / frame->rate / 2;
    model->hz += cimagf(terms[0]) / (TAU * half);
    model->hz_per_s += cimagf(terms[1]) / (M_PI * half * half);
    model->gain = gains[baseband->count / 2];
    model->keyed = false;
}

static void interpolate(const struct carrier_frame *frame, const struct baseband *baseband,
                        const float complex *gains, float complex *carrier)
{
    for (int k = 0; k < baseband->count; k++) {
        int before = MAX(k - 1, 0), after = MIN(k + 1, baseband->count - 1);
        float complex slope = (gains[after] - gains[before]) / (2 * BLOCK);
        for (int i = 0, n = k * BLOCK; i < BLOCK; i++, n++)
            carrier[n] =
                cmul(gains[k] + slope * ((float)i - (BLOCK - 1) / 2.0f), baseband->mixer[n]) *
                frame->gate[n];
    }
}

/* The power within about 12 Hz of the carrier that the gains leave. */
static float nearby_residual(const struct carrier_frame *frame, const struct baseband *baseband,
                             const float complex *gains)
{
    enum { GROUP = 8 };
    float power = 0, weight = 0;
    for (int first = 0; first + GROUP <= baseband->count; first += GROUP) {
        float complex sum = 0;
        for (int k = first; k < first + GROUP; k++)
            sum += baseband->blocks[k] - baseband->gate[k] * gains[k];
        power += block_window(frame, first + GROUP / 2) * power_of(sum / GROUP);
        weight += block_window(frame, first + GROUP / 2);
    }
    return power / weight;
}

/*
 * The segments that explain most energy, if each has about the given amplitude and a phase of its
 * own, and each edge has a cost. Returns their number.
 */
static int find_segments(const struct carrier_frame *frame, const struct baseband *baseband,
                         float amplitude, struct segment *segments)
{
    int count = baseband->count, shortest = (int)(MIN_ELEMENT / baseband->seconds);
    float complex sums[MAX_BLOCKS + 1] = {0};
    float gates[MAX_BLOCKS + 1] = {0}, best[MAX_BLOCKS + 1] = {0};
    for (int k = 0; k < count; k++) {
        sums[k + 1] = sums[k] + baseband->blocks[k];
        gates[k + 1] = gates[k] + baseband->gate[k];
    }
    for (int k = shortest; k <= count; k++)
        amplitude = fmaxf(amplitude,
                          0.9f * sqrtf(power_of(sums[k] - sums[k - shortest])) / (float)shortest);

    float edge = EDGE_COST / baseband->seconds * frame->rest;
    int starts[MAX_BLOCKS + 1]; /* of the segment that ends here, or -1 */
    for (int to = 1; to <= count; to++) {
        best[to] = best[to - 1];
        starts[to] = -1;
        for (int from = 0; from < to && (from == 0 || to == count || to - from >= shortest);
             from++) {
            float energy = amplitude * (2 * sqrtf(power_of(sums[to] - sums[from])) -
                                        amplitude * (gates[to] - gates[from]));
            float total = best[from] + energy - edge * (float)((from > 0) + (to < count));
            if (total > best[to]) {
                best[to] = total;
                starts[to] = from;
            }
        }
    }
    int found = 0;
    for (int to = count; to > 0 && found < MAX_SEGMENTS; to = starts[to] < 0 ? to - 1 : starts[to])
        if (starts[to] >= 0)
            segments[found++] = (struct segment){starts[to], to,
                                                 (sums[to] - sums[starts[to]]) /
                                                     (gates[to] - gates[starts[to]] + 1e-6f)};
    return found;
}

/* The frequency error that the slope of the phase within the segments shows. */
static double segment_offset_hz(const struct carrier_frame *frame, const struct baseband *baseband,
                                const struct segment *segments, int count)
{
    const float prior = (float)TAU * baseband->seconds; /* 1 Hz, in radians a block */
    float gradient = 0,
          curvature = frame->rest / PEAK_WIDTH_HZ / baseband->seconds / 2 / (prior * prior);
    for (const struct segment *segment = segments; segment < segments + count; segment++) {
        for (int k = segment->from; k < segment->to; k++) {
            float at = (float)(2 * k + 1 - segment->from - segment->to) / 2;
            gradient += at * cimagf(cmul(baseband->blocks[k], conjf(segment->gain)));
            curvature += at * at * baseband->gate[k] * power_of(segment->gain);
        }
    }
    return gradient / curvature / (TAU * baseband->seconds);
}

/* A segment keeps its own gain only if that differs from the common one by more than chance. */
static void pool_gains(const struct carrier_frame *frame, const struct baseband *baseband,
                       struct segment *segments, int count)
{
    float complex sum = 0;
    float length = 0;
    for (int i = 0; i < count; i++) {
        sum += segments[i].gain * (float)(segments[i].to - segments[i].from);
        length += (float)(segments[i].to - segments[i].from);
    }
    for (int i = 0; i < count; i++) {
        float seconds = (float)(segments[i].to - segments[i].from) * baseband->seconds;
        float complex own = segments[i].gain - sum / length;
        float chance = POOLING * frame->rest / PEAK_WIDTH_HZ / seconds;
        segments[i].gain -= own * chance / MAX(power_of(own), chance);
    }
}

/* The sample near this block's start at which the gain begins (sign 1) or ends (sign -1). */
static int refine_edge(const struct carrier_frame *frame, const struct baseband *baseband,
                       int block, float complex gain, float sign)
{
    if (block == 0 || block == baseband->count)
        return block * BLOCK;
    int edge = (block - 1) * BLOCK;
    float sum = 0, least = 0;
    for (int n = edge; n < (block + 1) * BLOCK; n++) {
        float complex expected = cmul(gain, baseband->mixer[n]);
        sum += sign * (2 * crealf(cmul(frame->samples[n], conjf(expected))) -
                       frame->gate[n] * power_of(gain));
        if (sum < least) {
            least = sum;
            edge = n + 1;
        }
    }
    return edge;
}

/* Returns the number of segments. Edges are ramps of one block, about 5 ms. */
static int fit_keyed(const struct carrier_frame *frame, struct carrier_model *model,
                     float complex *carrier)
{
    enum { STEPS = 2 };
    struct baseband baseband;
    struct segment segments[MAX_SEGMENTS];
    int count = 0;
    model->hz_per_s = 0;
    model->keyed = true;
    for (int step = 0; step <= STEPS; step++) {
        mix_down(frame, model, &baseband);
        count = find_segments(frame, &baseband, 0.8f * cabsf(model->gain), segments);
        if (step < STEPS)
            model->hz += segment_offset_hz(frame, &baseband, segments, count);
    }
    pool_gains(frame, &baseband, segments, count);
    memset(carrier, 0, frame->length * sizeof *carrier);
    int longest = 0;
    for (const struct segment *segment = segments; segment < segments + count; segment++) {
        int from = refine_edge(frame, &baseband, segment->from, segment->gain, 1);
        int to = refine_edge(frame, &baseband, segment->to, segment->gain, -1);
        for (int n = MAX(from - BLOCK, 0); n < MIN(to + BLOCK, frame->length); n++) {
            float ramp = 0.5f + ((float)MIN(n - from, to - 1 - n) + 0.5f) / BLOCK;
            carrier[n] +=
                CLAMP(ramp, 0, 1) * frame->gate[n] * cmul(segment->gain, baseband.mixer[n]);
        }
        if (to - from > MAX(longest, MIN_ELEMENT * frame->rate)) {
            longest = to - from;
            model->gain = segment->gain;
        }
    }
    return count;
}

static float residual_power(const struct carrier_frame *frame, const float complex *carrier)
{
    float complex residual[FRAME_MAX_LENGTH] = {0};
    for (int n = 0; n < frame->length; n++)
        residual[n] = frame->samples[n] - carrier[n];
    return carrier_power(frame, residual);
}

void carrier_fit(const struct carrier_frame *frame, struct carrier_model *model,
                 float complex *carrier)
{
    struct baseband baseband;
    struct carrier_model keyed_model = *model;
    float complex gains[MAX_BLOCKS], keyed[FRAME_MAX_LENGTH];
    mix_down(frame, model, &baseband);
    fit_polynomial(frame, &baseband, model, gains);
    interpolate(frame, &baseband, gains, carrier);
    if (nearby_residual(frame, &baseband, gains) < MISFIT * frame->rest)
        return;
    int segments = fit_keyed(frame, &keyed_model, keyed);
    float cost =
        (float)segments * EDGE_COST * (float)frame->rate / (float)frame->length * frame->rest;
    if (power_of(keyed_model.gain) > MIN_KEYED * frame->rest &&
        residual_power(frame, keyed) + cost < residual_power(frame, carrier)) {
        *model = keyed_model;
        memcpy(carrier, keyed, frame->length * sizeof *carrier);
    }
}
