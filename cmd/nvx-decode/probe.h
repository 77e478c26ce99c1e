/* Reads the format, time and length of a file, without stopping the program if the file is bad. */
#ifndef NVX_DECODE_PROBE_H
#define NVX_DECODE_PROBE_H

#include "audio/audio.h"

/* False, with info unchanged, unless the path is a regular file that nvx-demod can open. */
bool probe(const struct audio_request *request, const char *path, struct audio_info *info);

#endif
