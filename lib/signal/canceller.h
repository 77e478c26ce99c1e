/*
 * Narrowband interference canceller: finds carriers in a channel, tracks them from frame to frame,
 * and subtracts them by overlap-add. A steady carrier is followed by a phase-locked loop, which is
 * a notch 1 Hz wide. Any other is fitted anew in each frame (signal/carrier_fit.h).
 *
 * The signal has strong spectral lines of its own, but its envelope is constant. Subtracting one of
 * them makes the envelope vary, and subtracting a carrier does not. A sequential probability ratio
 * test on that (the constant modulus criterion) decides whether a line is cancelled.
 */
#ifndef NVX_SIGNAL_CANCELLER_H
#define NVX_SIGNAL_CANCELLER_H

#include "signal/carrier_fit.h"

struct canceller;

/* NULL if memory is short. */
struct canceller *canceller_create(double rate);
void canceller_destroy(struct canceller *canceller);
void canceller_reset(struct canceller *canceller);

/* Half a frame: a multiple of 64 samples, and about 0.2 s. */
int canceller_hop(const struct canceller *canceller);

/*
 * Reads two hops of samples, with the blanker's gain for each, and cleans the first hop in place.
 * The next call must begin with the second.
 */
void canceller_run(struct canceller *canceller, float complex *samples, const float *gate,
                   double centre_hz);

#endif
