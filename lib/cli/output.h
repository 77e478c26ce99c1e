/*
 * Standard output, unbuffered: each result leaves as soon as it is known. A failed write ends the
 * program with an error; a reader that has gone, as head(1) does, ends it quietly.
 */
#ifndef NVX_CLI_OUTPUT_H
#define NVX_CLI_OUTPUT_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stddef.h>

void output_write(const void *bytes, size_t length);
void output_printf(const char *format, ...) PRINTF_LIKE(1, 2);

/*
 * For a program with many small results: from now on they are gathered until output_flush, which
 * it must call before it waits for input and before it ends. That spares the next program a
 * wake-up for each.
 */
void output_start_buffering(void);
void output_flush(void);

/* Writes the buffer and frees it. */
void output_buffer(struct buffer *buffer);

/* For any descriptor: waits until all is written. False, with errno, on failure. */
bool write_all(int fd, const void *bytes, size_t length);

#endif
