/*
 * The bytes of a file or a pipe. A pipe's opening is kept, so that its format can be found out
 * and the bytes then read again. A failed read ends the program.
 */
#ifndef NVX_AUDIO_SOURCE_H
#define NVX_AUDIO_SOURCE_H

#include "base/buffer.h"

#include <stdint.h>

struct source {
    const char *name;
    int fd;
    int64_t size; /* -1 for a pipe */
    int64_t position;
    struct buffer held; /* what was read from the descriptor last */
    int64_t held_from;
    bool keeping, ended;
};

void source_open(struct source *source, const char *path);
void source_close(struct source *source);

/* Lets go of the opening, after which a pipe cannot go back. */
void source_stop_keeping(struct source *source);

/* Waits for so many bytes, and shows them without moving on. Returns fewer only at the end. */
size_t source_peek(struct source *source, size_t count, const uint8_t **bytes);

/* Waits for one byte at least. Returns 0 at the end. */
size_t source_read(struct source *source, void *bytes, size_t most);

/* False if a pipe has passed the position. Beyond the end, reads give nothing. */
bool source_seek(struct source *source, int64_t position);

/* Whether a read would return within so many seconds. */
bool source_wait(const struct source *source, double seconds);

#endif
