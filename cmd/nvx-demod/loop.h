/* Runs the demodulator on a source of samples, and writes the stream of bits to standard output. */
#ifndef NVX_DEMOD_LOOP_H
#define NVX_DEMOD_LOOP_H

#include "audio/demod_options.h"

void demod_run(const struct demod_options *options);

#endif
