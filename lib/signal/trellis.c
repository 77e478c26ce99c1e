#include "signal/trellis.h"

#include "base/util.h"
#include "signal/simd.h"

enum { PHASES = TRELLIS_PHASES, MAX_RADIUS = 10 };

/* Unrolled, a row of phases stays in a few vector registers. */
#define EACH_PHASE(p) _Pragma("GCC unroll 10") for (int p = 0; p < PHASES; p++) /* NOLINT */

/*
 * The standard deviation of the phase noise in radians per bit: within a tone, and where the tone
 * changes. The values are chosen to span the paths of tests/channel/sweep and the off-air
 * recordings; they are not tuned one by one.
 */
static const struct {
    double stay, change;
} spreads[PHASE_MODELS] = {
    [PHASE_STEADY] = {0.05, 0.05},           [PHASE_JITTER] = {0.07, 0.35},
    [PHASE_FADING] = {0.18, 0.22},           [PHASE_MULTIPATH] = {0.25, 0.65},
    [PHASE_DISCONTINUOUS] = {0.2, INFINITY},
};

/* Probabilities per bit. Both are chosen values. */
static const float JUMP = 0.001f;    /* the phase jumps to any value */
static const float DROPOUT = 0.005f; /* the bit holds no signal */

/* Moves the phase on by one bit and spreads it: out[p] is the sum of taps[i] in[p + first + i]. */
struct kernel {
    int first, count;
    float taps[2 * MAX_RADIUS + 1];
    float uniform;
};

struct transitions {
    struct kernel kernels[2][2]; /* by the tone of a bit, and of the one before */
    double drift;                /* cycles per bit by which phase 0 moves, for both tones */
    float complex to_start[2];   /* from the phase at the middle of a bit to that at its start */
    float cosine[PHASES], sine[PHASES];
};

/* A row of phases three times over, so that a kernel can run off either end. */
struct ring {
    float phases[3 * PHASES];
    float sum;
};

void trellis_reset(struct trellis_state *state)
{
    state->turns = 0;
    for (int p = 0; p < PHASES; p++)
        state->alpha[0][p] = state->alpha[1][p] = 0.5f / PHASES;
}

double trellis_spread(enum phase_model phase_model)
{
    return spreads[phase_model].stay;
}

/* move is in phases, at most a quarter from a whole number. */
static struct kernel make_kernel(double move, double spread)
{
    if (isinf(spread))
        return (struct kernel){.first = PHASES, .uniform = 1.0f / PHASES};
    double sigma = spread * PHASES / TAU, part = move - round(move), sum = 0;
    int radius = (int)fmin(ceil(2.2 * sigma), MAX_RADIUS); /* covers 97 % of a Gaussian */
    struct kernel kernel = {.count = 2 * radius + 1, .uniform = JUMP / PHASES};
    kernel.first = PHASES - (int)remainder(round(move), PHASES) - radius;
    if (radius == 1) { /* too narrow to sample: match the mean and the variance */
        double moment = fmax(sigma * sigma + part * part, fabs(part));
        kernel.taps[0] = (float)(moment + part) / 2;
        kernel.taps[1] = (float)(1 - moment);
        kernel.taps[2] = (float)(moment - part) / 2;
        return kernel;
    }
    for (int i = 0; i < kernel.count; i++) {
        double off = (radius - i - part) / sigma;
        sum += kernel.taps[i] = fast_exp((float)(-off * off / 2));
    }
    for (int i = 0; i < kernel.count; i++)
        kernel.taps[i] /= (float)sum;
    return kernel;
}

/* The same move, for the backward pass. */
static struct kernel reversed(const struct kernel *kernel)
{
    struct kernel back = *kernel;
    back.first = 2 * PHASES - kernel->first - (kernel->count - 1);
    for (int i = 0; i < kernel->count; i++)
        back.taps[i] = kernel->taps[kernel->count - 1 - i];
    return back;
}

static void make_transitions(struct transitions *transitions, struct trellis_input input)
{
    double apart = input.turns.shift * PHASES, part = apart - round(apart);
    double moves[2] = {-part / 2, apart - part / 2};
    transitions->drift = input.turns.offset - input.turns.shift / 2 - moves[0] / PHASES;
    for (int tone = 0; tone < 2; tone++) {
        transitions->kernels[tone][tone] =
            make_kernel(moves[tone], spreads[input.phase_model].stay);
        transitions->kernels[!tone][tone] =
            make_kernel(moves[tone], spreads[input.phase_model].change);
        transitions->to_start[tone] =
            phasor(-(input.turns.offset + (tone - 0.5) * input.turns.shift) / 2);
    }
    float complex at = 1, step = phasor(1.0 / PHASES);
    for (int p = 0; p < PHASES; p++, at = cmul(at, step)) {
        transitions->cosine[p] = crealf(at);
        transitions->sine[p] = cimagf(at);
    }
}

/* Summed in pairs, so that few additions wait for each other. */
INLINE float dot(const float *a, const float *b)
{
    float sums[8], halves[4];
    for (int i = 0; i < 8; i++)
        sums[i] = (a[i] * b[i] + a[i + 8] * b[i + 8]) +
                  (a[i + 16] * b[i + 16] + a[i + 24] * b[i + 24] + a[i + 32] * b[i + 32]);
    for (int i = 0; i < 4; i++)
        halves[i] = sums[i] + sums[i + 4];
    return (halves[0] + halves[2]) + (halves[1] + halves[3]);
}
_Static_assert(PHASES == 40, "dot reads so many");

/* Sets the ring to a times b. */
INLINE void fill_ring(struct ring *restrict ring, const float *a, const float *b)
{
    EACH_PHASE (p)
        ring->phases[p] = ring->phases[p + PHASES] = ring->phases[p + 2 * PHASES] = a[p] * b[p];
    ring->sum = dot(a, b);
}

/* Sets out to the sum of count rings, each moved by its kernel, times scale. */
INLINE void move(float *restrict out, const struct ring *rings, const struct kernel *kernels,
                 int count, float scale)
{
    float sum[PHASES], uniform = 0;
    for (int r = 0; r < count; r++)
        uniform += kernels[r].uniform * rings[r].sum;
    EACH_PHASE (p)
        sum[p] = uniform;
#pragma GCC unroll 2
    for (int r = 0; r < count; r++) {
        const float *in = rings[r].phases + kernels[r].first;
        for (int i = 0; i < kernels[r].count; i++)
            EACH_PHASE (p)
                sum[p] += kernels[r].taps[i] * in[i + p];
    }
    EACH_PHASE (p)
        out[p] = sum[p] * scale;
}

/* Gamma: the likelihood of each tone and phase, divided by e to the power of the result. */
INLINE float branch_metrics(const struct transitions *transitions, const struct bit_metric *metrics,
                            float complex zero, float gamma[restrict 2][PHASES])
{
    float peak = trellis_peak(metrics), dropout = DROPOUT * fast_exp(-peak);
    for (int tone = 0; tone < 2; tone++) {
        float complex corr =
            cmul(metrics->corr[tone], cmul(transitions->to_start[tone], conjf(zero)));
        float real = crealf(corr), imaginary = cimagf(corr), base = -metrics->bias[tone] - peak;
        EACH_PHASE (p) {
            float exponent =
                base + real * transitions->cosine[p] + imaginary * transitions->sine[p];
            gamma[tone][p] = fast_exp(exponent) + dropout;
        }
    }
    return peak;
}

/* The alpha recursion. With a trellis, it keeps what the backward pass needs. */
HOT static float forward(const struct transitions *transitions, const struct trellis_state *state,
                         struct trellis_input input, float *scores, struct trellis *trellis)
{
    float complex zero = phasor(state->turns), step = phasor(transitions->drift);
    float total = 0, scale = 1, ones[PHASES], scratch[2][PHASES];
    double product = 1; /* of the scales, to spare a logarithm for each bit */
    struct ring rings[2];
    for (int p = 0; p < PHASES; p++)
        ones[p] = 1;
    for (int tone = 0; tone < 2; tone++)
        fill_ring(&rings[tone], state->alpha[tone], ones);

    for (int n = 0; n < input.count; n++, zero = cmul(zero, step)) {
        float(*gamma)[PHASES] = trellis ? trellis->gamma[n] : scratch;
        float peak = branch_metrics(transitions, &input.metrics[n], zero, gamma);
        float expected[2][PHASES];
        for (int tone = 0; tone < 2; tone++)
            move(expected[tone], rings, transitions->kernels[tone], 2, scale);
        for (int tone = 0; tone < 2; tone++)
            fill_ring(&rings[tone], expected[tone], gamma[tone]);
        scale = 1 / (rings[0].sum + rings[1].sum);
        if (scores)
            scores[n] = peak - logf(2 * scale);
        total += peak;
        if ((product *= 2 * scale) > 1e200) {
            total -= (float)log(product);
            product = 1;
        }
        if (!trellis)
            continue;
        struct trellis_state *after = &trellis->states[n + 1];
        after->turns = state->turns + (n + 1) * transitions->drift;
        for (int tone = 0; tone < 2; tone++)
            for (int p = 0; p < PHASES; p++)
                after->alpha[tone][p] = rings[tone].phases[p] * scale;
    }
    return total - (float)log(product);
}

/* The beta recursion, and the LLRs. */
HOT static void backward(const struct transitions *transitions, const struct trellis *trellis,
                         int count, struct soft_bit *bits)
{
    struct kernel kernels[2][2];
    float beta[2][PHASES];
    for (int tone = 0; tone < 2; tone++) {
        for (int before = 0; before < 2; before++)
            kernels[tone][before] = reversed(&transitions->kernels[tone][before]);
        for (int p = 0; p < PHASES; p++)
            beta[tone][p] = 1;
    }
    for (int n = count - 1; n >= 0; n--) {
        struct ring rings[2];
        float joint[2][2]; /* by the bit before and this one */
        for (int tone = 0; tone < 2; tone++)
            fill_ring(&rings[tone], trellis->gamma[n][tone], beta[tone]);
        float scale = PHASES / (rings[0].sum + rings[1].sum);
        for (int before = 0; before < 2; before++) {
            float moved[2][PHASES];
            for (int tone = 0; tone < 2; tone++) {
                move(moved[tone], &rings[tone], &kernels[tone][before], 1, scale);
                joint[before][tone] = dot(moved[tone], trellis->states[n].alpha[before]) + 1e-30f;
            }
            EACH_PHASE (p)
                beta[before][p] = moved[0][p] + moved[1][p];
        }
        bits[n] =
            (struct soft_bit){logf((joint[0][1] + joint[1][1]) / (joint[0][0] + joint[1][0])),
                              {logf(joint[0][1] / joint[0][0]), logf(joint[1][1] / joint[1][0])}};
    }
}

float trellis_score(const struct trellis_state *state, struct trellis_input input, float *scores)
{
    struct transitions transitions;
    make_transitions(&transitions, input);
    return forward(&transitions, state, input, scores, NULL);
}

float trellis_decode(struct trellis *trellis, const struct trellis_state *state,
                     struct trellis_input input, struct soft_bit *bits)
{
    struct transitions transitions;
    make_transitions(&transitions, input);
    trellis->states[0] = *state;
    trellis->states[0].turns = fmod(state->turns, 1);
    float total = forward(&transitions, &trellis->states[0], input, trellis->scores, trellis);
    backward(&transitions, trellis, input.count, bits);
    return total;
}
