#include "base/row.h"

#include "base/utf8.h"

enum { NO_BREAK_SPACE = 0xA0, MINUS_SIGN = 0x2212 };

void row_tidy(char *line, char separator)
{
    bool quoted = false;
    for (const char *at = line; *at;) {
        const char *start = at;
        uint32_t character = utf8_next(&at);
        quoted ^= character == '"';
        if (*start == separator && !quoted)
            *line++ = '\t';
        else if (character == NO_BREAK_SPACE)
            *line++ = ' ';
        else if (character == MINUS_SIGN)
            *line++ = '-';
        else
            while (start < at)
                *line++ = *start++;
    }
    *line = '\0';
}
