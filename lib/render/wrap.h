/* Text in columns, as a terminal or printer shows it. None of this depends on the locale. */
#ifndef NVX_RENDER_WRAP_H
#define NVX_RENDER_WRAP_H

#include "base/buffer.h"

/* Ends the line in a word that had to be divided. A hyphen could be read as part of a position. */
#define WRAP_MARK '~'

enum { WRAP_MIN_WIDTH = 4 };

/* 2 for a wide character, 0 for one that joins the character before it, else 1. */
int wrap_character_columns(uint32_t character);
size_t wrap_columns(const char *line);

/*
 * Appends the text as lines of at most so many columns, each with its line feed; with a width of 0,
 * of any length. Words are carried whole unless longer than a line. A control character becomes
 * '*', and a tab a space.
 */
void wrap_text(const char *text, size_t width, struct buffer *lines);

#endif
