#include "base/encoding.h"

#include "base/utf8.h"

#include <errno.h>
#include <string.h>

static void detect(struct encoding *encoding)
{
    const unsigned char *head = (const unsigned char *)encoding->held.bytes;
    size_t length = encoding->held.length;
    if (length < 2 || (length < 3 && head[0] == 0xEF))
        return;
    bool little_mark = head[0] == 0xFF && head[1] == 0xFE;
    bool big_mark = head[0] == 0xFE && head[1] == 0xFF;
    bool bare = (head[0] == 0) != (head[1] == 0) && (head[0] | head[1]) < 0x80;
    /* A serial log may begin with a stray NUL, so without a mark two characters must agree. */
    if (bare && length < 4)
        return;
    bare = bare && (head[2] == 0) == (head[0] == 0) && (head[3] == 0) == (head[1] == 0);

    encoding->kind = ENCODING_UTF8;
    if (little_mark || big_mark || bare) {
        bool big = big_mark || head[0] == 0;
        encoding->converter = iconv_open("UTF-8", big ? "UTF-16BE" : "UTF-16LE");
        if (encoding->converter != (iconv_t)-1)
            encoding->kind = ENCODING_UTF16;
        buffer_drop_front(&encoding->held, bare ? 0 : 2);
    } else if (memcmp(head, "\xEF\xBB\xBF", 3) == 0) {
        buffer_drop_front(&encoding->held, 3);
    }
}

static void convert(struct encoding *encoding, struct buffer *text)
{
    char *in = encoding->held.bytes;
    size_t left = encoding->held.length;
    while (left >= 2) {
        char piece[1024], *out = piece;
        size_t capacity = sizeof piece;
        int why = iconv(encoding->converter, &in, &left, &out, &capacity) == (size_t)-1 ? errno : 0;
        buffer_add(text, piece, sizeof piece - capacity);
        if (why == EINVAL) /* half a surrogate pair so far */
            break;
        if (why == EILSEQ) {
            buffer_add_char(text, UTF8_INVALID);
            in += 2;
            left -= 2;
        }
    }
    buffer_drop_front(&encoding->held, encoding->held.length - left);
}

static void release(struct encoding *encoding, struct buffer *text)
{
    buffer_add(text, encoding->held.bytes, encoding->held.length);
    buffer_truncate(&encoding->held, 0);
}

void encoding_feed(struct encoding *encoding, const char *bytes, size_t length, struct buffer *text)
{
    buffer_add(&encoding->held, bytes, length);
    text->failed |= encoding->held.failed;
    if (encoding->kind == ENCODING_UNKNOWN)
        detect(encoding);
    if (encoding->kind == ENCODING_UTF8)
        release(encoding, text);
    else if (encoding->kind == ENCODING_UTF16)
        convert(encoding, text);
}

void encoding_finish(struct encoding *encoding, struct buffer *text)
{
    if (encoding->kind == ENCODING_UTF16) {
        if (encoding->held.length > 0)
            buffer_add_char(text, UTF8_INVALID);
        iconv_close(encoding->converter);
    } else {
        release(encoding, text);
    }
    buffer_free(&encoding->held);
    *encoding = (struct encoding){0};
}
