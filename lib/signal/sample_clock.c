#include "signal/sample_clock.h"

#include <math.h>

/* SDR programs deliver in bursts of up to a second or two. */
static const double WINDOW_S = 10, MAX_JITTER_S = 3;

void sample_clock_observe(struct sample_clock *keeper, double samples_s, double now)
{
    double origin = now - samples_s;
    if (!keeper->running) {
        *keeper = (struct sample_clock){true, origin, now, origin, origin};
        return;
    }
    keeper->earliest = fmin(keeper->earliest, origin);
    keeper->latest = fmax(keeper->latest, origin);
    if (now - keeper->window_began < WINDOW_S)
        return;
    if (keeper->latest - keeper->earliest < MAX_JITTER_S)
        keeper->origin = keeper->earliest;
    keeper->window_began = now;
    keeper->earliest = keeper->latest = origin;
}
