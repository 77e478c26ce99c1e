/* Runs the receiver on a source of samples, and writes the stream of bits to standard output. */
#ifndef NVX_SERVICE_DEMOD_H
#define NVX_SERVICE_DEMOD_H

#include "host/audio.h"

/* Numbers that were not given are NaN, but for channel, which is 0. */
struct demod_options {
    struct audio_request audio;
    bool iq, hard, spectrum;
    int channel;
    double centre_hz, khz, dial_khz, start;
};

void demod_run(const struct demod_options *options);

#endif
