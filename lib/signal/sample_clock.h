/*
 * Ties the count of live samples to a steady clock. A card's crystal is off by up to a minute a
 * week, and samples get lost; the moment at which each block arrives is right in the long run, but
 * late by a varying amount. So the count is corrected by the least lateness seen in each few
 * seconds. Samples that do not come at their own pace, as from a backlog or a file, correct
 * nothing. Start with {0}.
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
void sample_clock_observe(struct sample_clock *keeper, double samples_s, double now);

#endif
