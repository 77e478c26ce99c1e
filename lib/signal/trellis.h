/*
 * The phase trellis. A transmitter's phase runs on from bit to bit, turning one way for each tone,
 * so every bit is evidence for its neighbours. A forward and a backward pass over the possible
 * phases gather that evidence, which is worth more than 3 dB over the tones' energy alone.
 */
#ifndef NVX_SIGNAL_TRELLIS_H
#define NVX_SIGNAL_TRELLIS_H

#include "base/util.h"
#include "signal/simd.h"
#include "signal/soft_bit.h"
#include "signal/tone_filter.h"

enum { TRELLIS_PHASES = 40 };

/* How far the phase strays from that rule, in rising order. */
enum phase_model {
    PHASE_STEADY,
    PHASE_JITTER, /* the keying edges come early or late */
    PHASE_FADING,
    PHASE_MULTIPATH,     /* the tones fade apart */
    PHASE_DISCONTINUOUS, /* each tone has its own oscillator */
    PHASE_MODELS,
};

/* For each tone, the log of its likelihood against noise at phase p is Re(pull e^-ip) - cost. */
struct bit_metric {
    float complex corr[2];
    float bias[2];
};

/* The most that any tone and phase, or no signal, would make of the bit. */
INLINE float trellis_peak(const struct bit_metric *metrics)
{
    float peak = 0;
    for (int tone = 0; tone < 2; tone++)
        peak = MAX(peak, sqrtf(power_of(metrics->corr[tone])) - metrics->bias[tone]);
    return peak;
}

/* What the past says of the next bit: the chance of each last tone and phase. */
struct trellis_state {
    float alpha[2][TRELLIS_PHASES];
    double turns; /* where phase 0 lies */
};

/* The turns in a bit that the centre is off by, and that part the two tones. */
struct trellis_turns {
    double offset, shift;
};

struct trellis_input {
    enum phase_model phase_model;
    struct trellis_turns turns;
    const struct bit_metric *metrics;
    int count;
};

/* Working space for trellis_decode. */
struct trellis {
    float likelihood[TONES_MAX_BITS][2][TRELLIS_PHASES];
    struct trellis_state states[TONES_MAX_BITS + 1]; /* before each bit */
    float scores[TONES_MAX_BITS];                    /* each bit's share of the result */
};

void trellis_reset(struct trellis_state *state);

/* How far the phase strays within one tone, in radians a bit. */
double trellis_spread(enum phase_model phase_model);

/* The log of the likelihood of the pass against noise. gains, unless NULL, gets it bit by bit. */
float trellis_score(const struct trellis_state *state, struct trellis_input pass, float *scores);

/* The same, and the bits themselves; fills in trellis->states and trellis->gains. */
float trellis_decode(struct trellis *trellis, const struct trellis_state *state,
                     struct trellis_input pass, struct soft_bit *bits);

#endif
