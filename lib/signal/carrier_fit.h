/*
 * Least-squares estimation of one interfering carrier in a frame of about 0.4 s.
 *
 * A carrier that wanders is a polynomial-phase signal, fitted by Gauss-Newton steps. A keyed one is
 * a row of segments, each with its own gain, found by dynamic programming. The better fit is used.
 */
#ifndef NVX_SIGNAL_CARRIER_FIT_H
#define NVX_SIGNAL_CARRIER_FIT_H

#include <complex.h>
#include <stdbool.h>

enum { FRAME_MAX_LENGTH = 640, FRAME_BLOCK = 8 };

struct carrier_frame {
    double rate;
    int length;                     /* a multiple of FRAME_BLOCK */
    float window[FRAME_MAX_LENGTH]; /* Hann; its mean is 1/2 */
    float gate[FRAME_MAX_LENGTH];   /* the blanker's gain, which has modulated every carrier */
    float complex samples[FRAME_MAX_LENGTH];
    float rest; /* the power of the signal and the noise, which the fit should leave alone */
};

/* At the middle of the frame. */
struct carrier_model {
    double hz, hz_per_s;
    float complex gain; /* while it is keyed on */
    bool keyed;
};

/* Improves the model, which must be right to a few Hz, and writes the carrier's samples. */
void carrier_fit(const struct carrier_frame *frame, struct carrier_model *model,
                 float complex *carrier);

/* The gain of a carrier that stays at this frequency, and the samples of such a carrier. */
float complex carrier_measure(const struct carrier_frame *frame, double hz);
void carrier_synthesise(const struct carrier_frame *frame, const struct carrier_model *model,
                        float complex *carrier);

/* The mean power of a frame's worth of samples, weighted by its window. */
float carrier_power(const struct carrier_frame *frame, const float complex *samples);

#endif
