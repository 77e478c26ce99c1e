/* SigMF recordings: a .sigmf-meta file with its data file, or both in a .sigmf tar archive. */
#ifndef NVX_AUDIO_SIGMF_H
#define NVX_AUDIO_SIGMF_H

#include "audio/byte_stream.h"
#include "audio/pcm.h"

#include <jansson.h>

/* A run of samples with its own time and frequency. */
struct sigmf_capture {
    int64_t from, to;       /* offsets in the stream */
    double start, dial_khz; /* NaN when unknown */
};

/* Starts as {0}. */
struct sigmf {
    enum pcm_format pcm;
    bool big_endian, is_unsigned; /* the samples need pcm_normalize */
    bool iq;
    int channels; /* I and Q count as two */
    double rate;  /* 0 when unknown */
    struct sigmf_capture *captures;
    size_t capture_count; /* at least 1 */
    json_t *meta;
    char *meta_path, *data_path;
};

/* Whether the name has one of the three extensions of SigMF. */
bool sigmf_is_named(const char *path);

/* Opens the stream on the samples. Fails the program, naming the cause, if it cannot. */
void sigmf_open(struct sigmf *sigmf, struct byte_stream *stream, const char *path);
void sigmf_free(struct sigmf *sigmf);

#endif
