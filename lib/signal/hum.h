/*
 * Adaptive cancelling of the sidebands that the mains puts on a carrier. They move and are keyed
 * with the carrier, so it is their reference. Each then needs a notch only 0.5 Hz wide, and is
 * found even if it is weaker than the signal.
 */
#ifndef NVX_SIGNAL_HUM_H
#define NVX_SIGNAL_HUM_H

#include "signal/carrier_fit.h"

enum { HUM_SIDEBANDS = 16 }; /* four harmonics of 50 and of 60 Hz, on each side */

/* Start with {0}. */
struct hum {
    float complex gains[HUM_SIDEBANDS]; /* against the carrier, at the middle of the frame */
    float errors[HUM_SIDEBANDS];        /* the mean power of each gain's innovation */
    double detuning;                    /* of the mains, as a fraction */
    int frames;
};

/* Writes the carrier with its sidebands. */
void hum_modulate(const struct hum *hum, const struct carrier_frame *frame,
                  const float complex *carrier, float complex *modulated);

/* Learns from a frame from which the modulated carrier has been subtracted. */
void hum_update(struct hum *hum, const struct carrier_frame *frame, const float complex *carrier);

void hum_advance(struct hum *hum, double seconds);

bool hum_is_sideband(double offset_hz);

#endif
