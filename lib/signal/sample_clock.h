/*
 * Clock synchronisation with a minimum-delay filter: gives live samples their time. A sound card's
 * crystal is off by up to a minute a week, and samples get lost. The arrival time of each block is
 * right on average, but late by a varying amount. The sample count is therefore corrected by the
 * smallest delay seen in each few seconds. Samples that do not arrive in real time, as from a
 * backlog or a file, cause no correction. Start with {0}.
 */
#ifndef NVX_SIGNAL_SAMPLE_CLOCK_H
#define NVX_SIGNAL_SAMPLE_CLOCK_H

#include <stdbool.h>

struct sample_clock {
    bool running;  /* clear it after a known gap, and the next block sets the time at once */
    double origin; /* on the clock: when the first sample would have come, had none been lost */
    double window_began, earliest, latest;
};

/* Notes that so many seconds of samples, in all, have come by now. */
void sample_clock_observe(struct sample_clock *clock, double samples_s, double now);

#endif
