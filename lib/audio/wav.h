/*
 * Reads WAV and RF64 files of plain PCM or floats, and writes their headers.
 *
 * libsndfile is not used for these, because it trusts the sizes in a header and reads only one data
 * chunk. It would lose most of a recording whose writer was killed, of a stream that is longer than
 * its header says, and of a KiwiSDR file, which has one data chunk for each block of samples.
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
    int64_t length;                /* bytes of samples in all, or -1 if unknown */
    int64_t remaining;             /* in this data chunk */
    int64_t riff_end;              /* where the header says that the file ends */
    int64_t long_size;             /* of the data, from RF64's ds64 chunk */
    int64_t blank_size_at;         /* the offset of the data size, if that size is 0; else 0 */
    bool size_is_real, padded_end; /* of this data chunk */
};

/* False if the stream has another format. Fails the program if the WAV header is broken. */
bool wav_open(struct wav *wav, struct byte_stream *stream, struct metadata *metadata);

/* As byte_stream_read, but only the bytes of samples. */
size_t wav_read(struct wav *wav, void *bytes, size_t most);

/* Appends a header for this many frames, or for a stream if frames is -1. RF64 beyond 4 GB. */
void wav_add_header(struct buffer *header, const struct wav_format *format, int64_t frames);

/* The header that wav_add_header makes for a stream: its size, and the frame size that it gives. */
enum { WAV_STREAM_HEADER_SIZE = 44 };
size_t wav_stream_frame_size(const char *header);

#endif
