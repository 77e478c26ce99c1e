/* Reads the three-letter code of GB/T 18766, in lines that may be mixed with plain ones. */
#ifndef NVX_CHARSET_CHINESE_H
#define NVX_CHARSET_CHINESE_H

#include "base/buffer.h"

enum {
    CHINESE_LETTERS = 3,
    CHINESE_FIRST_BYTE = 0xA1, /* of GB 2312, for its first row and first cell */
    CHINESE_SPACE = 0x3000,
    CHINESE_FULL_WIDTH = 0xFEE0, /* how far above ASCII its full-width forms lie */
};

/*
 * Appends the text, with '*' for each character in doubt, and a `sure` digit for each of its
 * characters. The letters' own digits may be NULL. False if the letters are not in the code, and
 * also, with text->failed, for want of memory or of a converter for GB 2312.
 */
bool chinese_read(const char *letters, const char *letters_sure, struct buffer *text,
                  struct buffer *sure);

#endif
