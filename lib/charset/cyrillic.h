/* Russian text in MTK-2. Each conversion gives one character for one, and appends. */
#ifndef NVX_CHARSET_CYRILLIC_H
#define NVX_CHARSET_CYRILLIC_H

#include "base/buffer.h"

/* Whether the text has a Russian letter. */
bool cyrillic_is_in(const char *text);

/* Whether Latin letters could be Russian that was read without the third shift, and not English. */
bool cyrillic_could_be(const char *text);

/* Puts Ч for each 4 that is part of a word. A text with no Russian letter is first given them. */
void cyrillic_read(const char *letters, struct buffer *text);

/* Puts 4 for Ч. */
void cyrillic_as_sent(const char *text, struct buffer *sent);

/* As a Latin teleprinter shows it: WSEM SUDAM, and !&#' for ЭШЩЮ. */
void cyrillic_to_latin(const char *text, struct buffer *latin);

#endif
