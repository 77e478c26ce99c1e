#include "base/utf8.h"

uint32_t utf8_next(const char **text)
{
    static const uint32_t minimum[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)*text;
    if (bytes[0] == 0)
        return 0;
    ++*text;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return UTF8_INVALID;

    int more = bytes[0] < 0xE0 ? 1 : bytes[0] < 0xF0 ? 2 : 3;
    uint32_t character = bytes[0] & (0x3F >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_INVALID;
        character = character << 6 | (bytes[i] & 0x3F);
    }
    bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < minimum[more] || character > 0x10FFFF || surrogate)
        return UTF8_INVALID;
    *text += more;
    return character;
}

size_t utf8_encode(uint32_t character, char bytes[UTF8_MAX])
{
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    size_t more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t i = more; i > 0; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3F));
    bytes[0] = (char)(lead[more] | character);
    return more + 1;
}

size_t utf8_length(const char *text)
{
    size_t length = 0;
    while (utf8_next(&text))
        length++;
    return length;
}

bool utf8_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character < 0xA0) || character == 0x200E ||
           character == 0x200F || (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

bool utf8_is_plain(const char *text)
{
    for (uint32_t character; (character = utf8_next(&text));)
        if (character == UTF8_INVALID || utf8_is_control(character))
            return false;
    return true;
}

void utf8_copy_line(char *to, size_t size, const char *text)
{
    size_t length = 0;
    for (uint32_t character; length + UTF8_MAX < size && (character = utf8_next(&text));)
        length += utf8_encode(utf8_is_control(character) ? ' ' : character, to + length);
    to[length] = '\0';
}
