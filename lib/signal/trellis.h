/*
 * BCJR (forward-backward) detection of CPFSK over a trellis of 2 tones by 40 phases. The phase is
 * continuous from bit to bit, so each bit is evidence for its neighbours. That gains more than 3 dB
 * over comparing the energies of the tones. share/doc/algorithm.md has the equations.
 */
#ifndef NVX_SIGNAL_TRELLIS_H
#define NVX_SIGNAL_TRELLIS_H

#include "base/util.h"
#include "signal/simd.h"
#include "signal/soft_bit.h"
#include "signal/tone_filter.h"

/* Derived: at h = 1.7 the tones differ by exactly 68 steps a bit, and 40 fills 5 AVX vectors. */
enum { TRELLIS_PHASES = 40 };

/* Models of phase noise, from the least to the most. */
enum phase_model {
    PHASE_STEADY,
    PHASE_JITTER, /* the keying edges come early or late */
    PHASE_FADING,
    PHASE_MULTIPATH,     /* the tones fade separately */
    PHASE_DISCONTINUOUS, /* each tone has its own oscillator */
    PHASE_MODELS,
};

/* A tone's log-likelihood against noise at phase p is Re(corr e^-ip) - bias. */
struct bit_metric {
    float complex corr[2];
    float bias[2];
};

/* The highest log-likelihood of the bit over all tones and phases, and no signal. */
INLINE float trellis_peak(const struct bit_metric *metrics)
{
    float peak = 0;
    for (int tone = 0; tone < 2; tone++)
        peak = MAX(peak, sqrtf(power_of(metrics->corr[tone])) - metrics->bias[tone]);
    return peak;
}

/* The forward probability of each previous tone and phase. */
struct trellis_state {
    float alpha[2][TRELLIS_PHASES];
    double turns; /* where phase 0 lies */
};

/* In cycles per bit: the error of the centre frequency, and the shift (h). */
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
    float gamma[TONES_MAX_BITS][2][TRELLIS_PHASES];
    struct trellis_state states[TONES_MAX_BITS + 1]; /* before each bit */
    float scores[TONES_MAX_BITS];                    /* each bit's share of the result */
};

void trellis_reset(struct trellis_state *state);

/* The standard deviation of the phase noise within one tone, in radians per bit. */
double trellis_spread(enum phase_model phase_model);

/* The log-likelihood of the input against noise. scores, unless NULL, gets it bit by bit. */
float trellis_score(const struct trellis_state *state, struct trellis_input input, float *scores);

/* The same, and the bits themselves; fills in trellis->states and trellis->scores. */
float trellis_decode(struct trellis *trellis, const struct trellis_state *state,
                     struct trellis_input input, struct soft_bit *bits);

#endif
