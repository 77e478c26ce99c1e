/*
 * Text as people save it, to UTF-8: takes off a byte-order mark, and converts UTF-16, which is
 * known by its mark or by the NUL beside its first character. The result does not depend on how
 * the bytes are cut into pieces. Start with {0}.
 */
#ifndef NVX_BASE_ENCODING_H
#define NVX_BASE_ENCODING_H

#include "base/buffer.h"

#include <iconv.h>

struct encoding {
    enum { ENCODING_UNKNOWN, ENCODING_UTF8, ENCODING_UTF16 } kind;
    iconv_t converter;
    struct buffer held; /* bytes that mean nothing yet */
};

void encoding_feed(struct encoding *encoding, const char *bytes, size_t length,
                   struct buffer *text);

/* Adds what was held back, and leaves the object as new. */
void encoding_finish(struct encoding *encoding, struct buffer *text);

#endif
