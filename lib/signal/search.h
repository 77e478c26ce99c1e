/*
 * Signal detection by spectral template matching. The power spectrum of the FSK signal has two
 * peaks 170 Hz apart, with a dip between them. A match is only a candidate for signal/acquire.h.
 */
#ifndef NVX_SIGNAL_SEARCH_H
#define NVX_SIGNAL_SEARCH_H

#include "signal/periodogram.h"

#include <stdbool.h>

enum { SEARCH_MAX_CANDIDATES = 12 };

/* Where the midpoint of the tones may lie. */
struct search_range {
    enum downmix downmix;
    double low_hz, high_hz;
};

struct candidate {
    enum downmix downmix;
    double centre_hz; /* within about 15 Hz */
    float power;      /* in one bin of its two peaks, above the noise */
    bool clear;       /* it is well above the noise */
};

/*
 * Searches the mean of so many frames. It adds to the count candidates already found, strongest
 * first, and returns the new count.
 */
int search_band(struct periodogram *periodogram, int frames, struct search_range range,
                struct candidate found[SEARCH_MAX_CANDIDATES], int count);

/* The power in count bins, the first of which is at first_bin times bin_hz. */
struct spectrum {
    const float *power;
    int first_bin, count;
    int frames; /* of which it is the mean */
    double bin_hz;
    bool cleaned; /* the remains of a cancelled carrier may fill the dip */
};

/* The same search in any spectrum. */
int search_spectrum(struct spectrum spectrum, struct search_range range,
                    struct candidate found[SEARCH_MAX_CANDIDATES], int count);

/* For a candidate in stereo input: finds out whether it is left, right, both or IQ. */
void search_choose_downmix(struct periodogram *periodogram, struct candidate *candidate);

#endif
