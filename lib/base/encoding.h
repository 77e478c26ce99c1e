/*
 * Text as people save it, to UTF-8: takes off a byte-order mark, and converts UTF-16, which is
 * known by its mark or by the NUL beside its first character. The result does not depend on how
 * the bytes are cut into pieces. Start with {0}.
 */
#ifndef NVX_BASE_ENCODING_H
#define NVX_BASE_ENCODING_H

#include "base/buffer.h"
#include "base/utf8.h"

#include <iconv.h>

struct encoding {
    enum { ENCODING_UNKNOWN, ENCODING_UTF8, ENCODING_CONVERTED } kind;
    const char *name; /* for iconv, if the text has no byte-order mark; NULL for UTF-8 */
    iconv_t converter;
    size_t unit;        /* bytes to skip after an error */
    struct buffer held; /* bytes that mean nothing yet */
};

/* Whether iconv can convert from this encoding. */
bool encoding_is_known(const char *name);

void encoding_feed(struct encoding *encoding, const char *bytes, size_t length,
                   struct buffer *text);

/* Adds what was held back, and leaves the object ready for another text. */
void encoding_finish(struct encoding *encoding, struct buffer *text);

/* Counts the bytes of a text that are not UTF-8, to suggest its code page. Start with {0}. */
struct foreign_bytes {
    size_t in_range[4]; /* from 0x80, 0xA0, 0xC0 and 0xE0 */
    char partial[UTF8_MAX + 1];
};

void foreign_bytes_count(struct foreign_bytes *counts, const char *bytes, size_t length);

/* The likely code pages, in words; NULL if there are too few such bytes. */
const char *foreign_bytes_suggest(const struct foreign_bytes *counts);

#endif
