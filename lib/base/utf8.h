/* UTF-8, one character at a time. */
#ifndef NVX_BASE_UTF8_H
#define NVX_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_MAX = 4, UTF8_INVALID = 0xFFFD };

/*
 * The character at *text, which then moves past it. A byte that begins no character gives
 * UTF8_INVALID. At the closing NUL the result is 0 and *text stays.
 */
uint32_t utf8_next(const char **text);

/* Writes no NUL. Returns the number of bytes. */
size_t utf8_encode(uint32_t character, char bytes[UTF8_MAX]);

size_t utf8_length(const char *text);

/* Whether a terminal or printer might obey it: controls, line feed included, and bidi marks. */
bool utf8_is_control(uint32_t character);

/* Whether the text is valid UTF-8, and has no such character. */
bool utf8_is_plain(const char *text);

/* Copies the whole characters that surely fit, with a space for each control, and a NUL. */
void utf8_copy_line(char *to, size_t size, const char *text);

#endif
