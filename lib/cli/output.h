/*
 * Standard output. It is unbuffered unless the program asks for buffering. A failed write ends the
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
 * For a filter: from now on, results are written in batches, which spares the next program a
 * wake-up for each. The readers in cli/ and audio/ flush before they would wait for input, and
 * before they acknowledge it. So does exit(3). A program that waits in another way must flush.
 */
void output_start_buffering(void);
void output_flush(void);

/* Flushes if a read from fd would wait, or if a result has been held back for a moment. */
void output_before_read(int fd);

/* Writes the buffer and frees it. */
void output_buffer(struct buffer *buffer);

/* For any descriptor: waits until all is written. False, with errno, on failure. */
bool write_all(int fd, const void *bytes, size_t length);

#endif
