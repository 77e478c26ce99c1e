/* A recording's start time, dial frequency and format, from its name and its WAV chunks. */
#ifndef NVX_AUDIO_METADATA_H
#define NVX_AUDIO_METADATA_H

#include "audio/pcm.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct metadata {
    double start, dial_khz; /* NaN when unknown */
    bool local_time;        /* start is the wall clock of the recorder, counted as if it were UTC */
    enum { CONTENT_UNKNOWN, CONTENT_AUDIO, CONTENT_IQ } content;
    bool raw_iq; /* the name says that the file is IQ with no header */
    enum pcm_format raw_format;
    double raw_rate; /* 0 when unknown */
};

/* Only the last component of the path is used. */
struct metadata metadata_from_name(const char *path);

/* Adds what a chunk says, which overrides the name. The body may be truncated. */
void metadata_add_chunk(struct metadata *metadata, const char id[4], const uint8_t *body,
                        size_t length);

#endif
