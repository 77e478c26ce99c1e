/* What SDR programs and recorders say about a recording, in its name and in its WAV chunks. */
#ifndef NVX_AUDIO_METADATA_H
#define NVX_AUDIO_METADATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct metadata {
    double start, dial_khz; /* NaN when unknown */
    bool local_time;        /* start is the wall clock of the recorder, counted as if it were UTC */
    enum { CONTENT_UNKNOWN, CONTENT_AUDIO, CONTENT_IQ } content;
    double raw_rate; /* of GQRX's float IQ, which has no header; else 0 */
};

/* Folders in the path mean nothing. */
struct metadata metadata_from_name(const char *path);

/* Adds what a chunk says, which outranks the name. The body may be cut short. */
void metadata_add_chunk(struct metadata *metadata, const char id[4], const uint8_t *body,
                        size_t length);

#endif
