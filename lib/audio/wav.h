/*
 * Finds the samples in WAV and RF64 files of plain PCM or floats. libsndfile believes a header's
 * sizes and reads one data chunk, so it would lose most of a recording whose writer was killed,
 * of a stream that outlasts its header, and of a KiwiSDR's file, which has a chunk for each block.
 */
#ifndef NVX_AUDIO_WAV_H
#define NVX_AUDIO_WAV_H

#include "audio/byte_stream.h"
#include "audio/metadata.h"
#include "audio/pcm.h"

struct wav_format {
    enum pcm_format pcm;
    int channels;
    double rate;
};

struct wav {
    struct byte_stream *stream;
    struct wav_format format;
    int64_t length;        /* bytes of samples in all, or -1 if unknown */
    int64_t left;          /* in this data chunk */
    int64_t riff_end;      /* where the header says that the file ends */
    int64_t long_size;     /* of the data, from RF64's ds64 chunk */
    int64_t blank_size_at; /* where the size of the data stands, if it is 0; else 0 */
    bool sized, odd;       /* this data chunk's size is meant; it is followed by a pad byte */
};

/* False if the source is not such a file. Fails the program if it is one, but broken. */
bool wav_open(struct wav *wav, struct byte_stream *stream, struct metadata *metadata);

/* As byte_stream_read, but only the bytes of samples. */
size_t wav_read(struct wav *wav, void *bytes, size_t most);

#endif
