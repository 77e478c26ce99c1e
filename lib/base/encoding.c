#include "base/encoding.h"

#include "base/utf8.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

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

    const char *name = encoding->name;
    if (little_mark || big_mark || bare) {
        name = big_mark || head[0] == 0 ? "UTF-16BE" : "UTF-16LE";
        buffer_drop_front(&encoding->held, bare ? 0 : 2);
    } else if (memcmp(head, "\xEF\xBB\xBF", 3) == 0) {
        name = NULL;
        buffer_drop_front(&encoding->held, 3);
    }
    bool converted = name && (encoding->converter = iconv_open("UTF-8", name)) != (iconv_t)-1;
    encoding->kind = converted ? ENCODING_CONVERTED : ENCODING_UTF8;
    encoding->unit = name && strncasecmp(name, "UTF-16", 6) == 0 ? 2 : 1;
}

bool encoding_is_known(const char *name)
{
    iconv_t converter = *name ? iconv_open("UTF-8", name) : (iconv_t)-1;
    return converter != (iconv_t)-1 && iconv_close(converter) == 0;
}

static void convert(struct encoding *encoding, struct buffer *text)
{
    char *in = encoding->held.bytes;
    size_t left = encoding->held.length;
    while (left >= encoding->unit) {
        char piece[1024], *out = piece;
        size_t capacity = sizeof piece;
        int why = iconv(encoding->converter, &in, &left, &out, &capacity) == (size_t)-1 ? errno : 0;
        buffer_add(text, piece, sizeof piece - capacity);
        if (why == EINVAL) /* the rest of the character has not come yet */
            break;
        if (why == EILSEQ) {
            buffer_add_char(text, UTF8_INVALID);
            in += encoding->unit;
            left -= encoding->unit;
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
    else if (encoding->kind == ENCODING_CONVERTED)
        convert(encoding, text);
}

void encoding_finish(struct encoding *encoding, struct buffer *text)
{
    if (encoding->kind == ENCODING_CONVERTED) {
        if (encoding->held.length > 0)
            buffer_add_char(text, UTF8_INVALID);
        iconv_close(encoding->converter);
    } else {
        release(encoding, text);
    }
    buffer_free(&encoding->held);
    *encoding = (struct encoding){.name = encoding->name};
}

void foreign_bytes_count(struct foreign_bytes *counts, const char *bytes, size_t length)
{
    char *partial = counts->partial;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        size_t held = strlen(partial);
        if (held > 0 && ((byte & 0xC0) != 0x80 || held == UTF8_MAX)) {
            for (const char *at = partial; *at;) {
                unsigned char first = (unsigned char)*at;
                const char *before = at;
                if (utf8_next(&at) == UTF8_INVALID && at == before + 1)
                    counts->in_range[(first - 0x80) / 0x20]++;
            }
            memset(partial, 0, sizeof counts->partial);
            held = 0;
        }
        if (byte >= 0x80)
            partial[held] = (char)byte;
    }
}

const char *foreign_bytes_suggest(const struct foreign_bytes *counts)
{
    /* NAVTEX is in capitals, which each Russian code page keeps in one range. */
    static const char *const russian[] = {"CP866", NULL, "CP1251", "KOI8-R"};
    size_t total = 0, commonest = 0;
    for (size_t i = 0; i < COUNT(russian); i++) {
        total += counts->in_range[i];
        commonest = counts->in_range[i] > counts->in_range[commonest] ? i : commonest;
    }
    if (total < 3)
        return NULL;
    return russian[commonest] && total >= 8 && 10 * counts->in_range[commonest] >= 8 * total
               ? russian[commonest]
               : "CP1252, CP1251, KOI8-R or GBK";
}
