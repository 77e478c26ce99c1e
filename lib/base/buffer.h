/* A string that grows. It starts as {0}. */
#ifndef NVX_BASE_BUFFER_H
#define NVX_BASE_BUFFER_H

#include "base/util.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct buffer {
    char *bytes; /* NULL, or followed by a NUL */
    size_t length, capacity;
    bool failed; /* memory ran out, so something is missing; check once, at the end */
};

/* Allocates space for more bytes and a NUL. False, and sets `failed`, if memory is short. */
bool buffer_reserve(struct buffer *buffer, size_t more);

/* These two are inline, because most calls add only a few bytes. */
static inline void buffer_add(struct buffer *buffer, const void *bytes, size_t length)
{
    bool fits = buffer->bytes && length < buffer->capacity - buffer->length;
    if (length == 0 || (!fits && !buffer_reserve(buffer, length)))
        return;
    char *end = buffer->bytes + buffer->length;
    buffer->length += length;
    memcpy(end, bytes, length);
    end[length] = '\0';
}

static inline void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_char(struct buffer *buffer, uint32_t character); /* as UTF-8 */
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Never NULL. */
const char *buffer_text(const struct buffer *buffer);

void buffer_truncate(struct buffer *buffer, size_t length);
void buffer_drop_front(struct buffer *buffer, size_t length);
void buffer_free(struct buffer *buffer);

#endif
