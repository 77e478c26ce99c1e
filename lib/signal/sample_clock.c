#include "signal/sample_clock.h"

#include <math.h>

/* Chosen values: SDR programs deliver in bursts of up to a second or two. */
static const double WINDOW_S = 10, MAX_JITTER_S = 3;

void sample_clock_observe(struct sample_clock *clock, double samples_s, double now)
{
    double origin = now - samples_s;
    if (!clock->running) {
        *clock = (struct sample_clock){true, origin, now, origin, origin};
        return;
    }
    clock->earliest = fmin(clock->earliest, origin);
    clock->latest = fmax(clock->latest, origin);
    if (now - clock->window_began < WINDOW_S)
        return;
    if (clock->latest - clock->earliest < MAX_JITTER_S)
        clock->origin = clock->earliest;
    clock->window_began = now;
    clock->earliest = clock->latest = origin;
}
