/*
 * Buffered reading of a file or a pipe. The start of a pipe is kept in memory, so that it can be
 * read again after its format has been detected. A failed read ends the program.
 */
#ifndef NVX_AUDIO_BYTE_STREAM_H
#define NVX_AUDIO_BYTE_STREAM_H

#include "base/buffer.h"

#include <stdint.h>

struct byte_stream {
    const char *name;
    int fd;
    int64_t size; /* -1 for a pipe */
    int64_t position;
    struct buffer buffer; /* what was read from the descriptor last */
    int64_t buffer_start;
    bool keep_start, ended;
};

void byte_stream_open(struct byte_stream *stream, const char *path);
void byte_stream_open_fd(struct byte_stream *stream, int fd, const char *name); /* takes fd over */
void byte_stream_close(struct byte_stream *stream);

/* Stops keeping the start. After this, a pipe cannot seek backwards. */
void byte_stream_release_start(struct byte_stream *stream);

/* Waits for count bytes, and does not consume them. Returns fewer only at the end. */
size_t byte_stream_peek(struct byte_stream *stream, size_t count, const uint8_t **bytes);

/* Waits for one byte at least. Returns 0 at the end. */
size_t byte_stream_read(struct byte_stream *stream, void *bytes, size_t most);

/* False if a pipe has passed the position. Beyond the end, reads give nothing. */
bool byte_stream_seek(struct byte_stream *stream, int64_t position);

/* Whether a read would return within this time. */
bool byte_stream_wait(const struct byte_stream *stream, double seconds);

#endif
