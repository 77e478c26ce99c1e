/*
 * Cancels steady carriers in a channel, each with a notch about 1 Hz wide that follows it.
 *
 * The signal has spectral lines of its own, strong ones in phasing, but none holds more than about
 * a third of its power. So a line is taken for a carrier only when it rivals all the rest, as even
 * a weak one does before the station comes on; it then stays cancelled for as long as it lasts.
 */
#ifndef NVX_SIGNAL_NOTCH_H
#define NVX_SIGNAL_NOTCH_H

#include <complex.h>

enum { NOTCH_SURVEY = 2048 };

struct notch;

/* NULL if memory is short. */
struct notch *notch_create(double rate);
void notch_destroy(struct notch *notch);
void notch_reset(struct notch *notch);

/* Cancels the known carriers in the next samples. */
void notch_run(struct notch *notch, float complex *samples, int count);

/* Looks for a new one in the last NOTCH_SURVEY samples that were run, and cancels it there too. */
void notch_survey(struct notch *notch, float complex *samples, double centre_hz);

#endif
