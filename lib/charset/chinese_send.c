#include "charset/chinese_send.h"

#include "base/utf8.h"
#include "charset/chinese.h"
#include "charset/triple.h"

#include <iconv.h>
#include <string.h>
#include <strings.h>

static bool stays_plain(const char *line, size_t length)
{
    return (length >= 4 && strncasecmp(line, "ZCZC", 4) == 0) ||
           (length == 4 && strncasecmp(line, "NNNN", 4) == 0) ||
           strspn(line, "0123456789") >= length;
}

static uint32_t widen(uint32_t character)
{
    if (character == ' ' || character == '\t' || character == 0xA0)
        return CHINESE_SPACE;
    return character > ' ' && character <= '~' ? character + CHINESE_FULL_WIDTH : character;
}

static bool add_triple(iconv_t converter, uint32_t character, struct buffer *letters)
{
    char utf8[UTF8_MAX], *from = utf8;
    unsigned char bytes[2];
    char *to = (char *)bytes;
    size_t left = utf8_encode(character, utf8), capacity = sizeof bytes;
    if (iconv(converter, &from, &left, &to, &capacity) != 0 || capacity != 0)
        return false;
    int number = (bytes[0] - CHINESE_FIRST_BYTE) * TRIPLE_ROW + bytes[1] - CHINESE_FIRST_BYTE;
    buffer_printf(letters, "%c%c%c", 'A' + number / (26 * 26), 'A' + number / 26 % 26,
                  'A' + number % 26);
    return true;
}

uint32_t chinese_send_line(const char *line, size_t length, struct buffer *letters)
{
    if (stays_plain(line, length)) {
        buffer_add(letters, line, length);
        return 0;
    }
    iconv_t converter = iconv_open("GB2312", "UTF-8");
    if ((intptr_t)converter == -1) {
        letters->failed = true;
        return 0;
    }
    uint32_t left_out = 0;
    for (const char *at = line; at < line + length;) {
        uint32_t character = utf8_next(&at);
        at += character == 0;
        if (!add_triple(converter, widen(character), letters) && !left_out)
            left_out = character ? character : UTF8_INVALID;
    }
    iconv_close(converter);
    return left_out;
}
