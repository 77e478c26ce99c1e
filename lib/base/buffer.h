/* A string that grows. It starts as {0}. */
#ifndef NVX_BASE_BUFFER_H
#define NVX_BASE_BUFFER_H

#include "base/util.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct buffer {
    char *bytes; /* NULL, or followed by a NUL */
    size_t length, capacity;
    bool failed; /* memory ran out, so something is missing; check once, at the end */
};

void buffer_add(struct buffer *buffer, const void *bytes, size_t length);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_add_char(struct buffer *buffer, uint32_t character); /* as UTF-8 */
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Never NULL. */
const char *buffer_text(const struct buffer *buffer);

void buffer_truncate(struct buffer *buffer, size_t length);
void buffer_drop_front(struct buffer *buffer, size_t length);
void buffer_free(struct buffer *buffer);

#endif
