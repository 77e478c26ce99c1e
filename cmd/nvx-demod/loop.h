/* Reads the input, part by part, and feeds it to the receivers. */
#ifndef NVX_DEMOD_LOOP_H
#define NVX_DEMOD_LOOP_H

#include "audio/demod_options.h"

/* The paths are the consecutive parts of one recording. With a device, the one path is unused. */
void demod_run(const struct demod_options *options, const char *const *paths, size_t count);

#endif
