/*
 * Impulse noise blanker. It works on the whole band, where an impulse is still short, and weights
 * each moment by the inverse of its power where that is well above the background.
 *
 * Crashes of static are rare, so the background is the median level and the window is 3 ms. Buzz
 * comes many times in each run and raises that median, so its background is a trimmed mean and its
 * window is 0.6 ms. Neither a station that comes on nor a keyed carrier is blanked.
 */
#ifndef NVX_SIGNAL_BLANKER_H
#define NVX_SIGNAL_BLANKER_H

#include "signal/decimator.h"

#include <stdbool.h>

enum {
    BLANKER_RUNS = 15, /* a run is one output of the decimator; this many are kept */
    BLANKER_CELL = 8,  /* samples */
    BLANKER_DELAY = BLANKER_RUNS / 2 * DECIMATOR_OUTPUT, /* in samples */
};

struct blanker_run {
    float samples[2][DECIMATOR_OUTPUT];
    float squares[DECIMATOR_OUTPUT];              /* summed over the planes */
    float cells[DECIMATOR_OUTPUT / BLANKER_CELL]; /* their means */
    float power, magnitude[2]; /* the mean of the squares, and of each plane's |sample| */
    float tonal;               /* the power that is in narrow signals; NaN until needed */
};

/* Start with {.planes = N, .rate = HZ}. */
struct blanker {
    int planes;
    double rate;
    unsigned newest;
    struct blanker_run runs[BLANKER_RUNS];
    float powers[BLANKER_RUNS + 1]; /* of the runs again, side by side; one more fills a vector */

    float impulsive; /* the share of the last runs that held bursts */
    bool buzzing;
    float bursts;     /* a second, roughly */
    float background; /* the power between the bursts */
    float excess;     /* the power blanked in the last seconds, in units of the background */
    float crashes;    /* a second */
    bool in_crash;
};

/*
 * Replaces the samples by those of BLANKER_DELAY ago. If it takes anything from them, it returns
 * true, and blanked is the share taken from each.
 */
bool blanker_run(struct blanker *blanker, float samples[2][DECIMATOR_OUTPUT],
                 float blanked[DECIMATOR_OUTPUT]);

#endif
