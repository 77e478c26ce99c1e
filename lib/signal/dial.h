/* The frequency plan: which channel the input holds and where to search, from the options. */
#ifndef NVX_SIGNAL_DIAL_H
#define NVX_SIGNAL_DIAL_H

#include "signal/demodulator.h"

/* Frequencies that are not known are NaN. */
struct dial {
    double rate;
    int channels;
    int channel; /* the one to use, from 1; or 0 */
    bool iq;
    double khz, dial_khz, centre_hz;
    bool dial_from_file; /* it may then be the channel, and not the radio's dial at all */
};

enum { DIAL_ERROR_SIZE = 160 };

/* False, with the reason, if the input cannot hold the signal. */
bool dial_plan(const struct dial *dial, struct demodulator_config *config, double *khz,
               char error[DIAL_ERROR_SIZE]);

#endif
