/*
 * Looks in the last seconds of the band for the shape of the signal: two humps 170 Hz apart with
 * a dip between. What it finds is only a candidate, for signal/acquire.h to prove.
 */
#ifndef NVX_SIGNAL_SEARCH_H
#define NVX_SIGNAL_SEARCH_H

#include "signal/band.h"

#include <stdbool.h>

enum { SEARCH_MOST = 4 };

/* Where the midpoint of the tones may lie. */
struct search_range {
    enum view view;
    double low_hz, high_hz;
};

struct candidate {
    enum view view;
    double centre_hz; /* within about 15 Hz */
    float power;      /* in a bin of its humps, above the noise */
    bool clear;       /* it stands well out of the noise */
};

/* Adds to the count candidates already found, strongest first. Returns the new count. */
int search_band(struct band *band, struct search_range range, struct candidate found[SEARCH_MOST],
                int count);

/* For a candidate in stereo input: finds out whether it is left, right, both or IQ. */
void search_choose_view(struct band *band, struct candidate *candidate);

#endif
