#include "base/row.h"

#include "base/utf8.h"

#include <string.h>

enum { NO_BREAK_SPACE = 0xA0, MINUS_SIGN = 0x2212 };

void row_normalise(char *line, char separator)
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

bool row_is_comment(const char *at)
{
    if (*at != '#')
        return false;
    /* Each language has its own words for them. */
    size_t length = strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const char *end = at + 1 + length;
    if ((length == 3 && at[2] == '/') || (length == 2 && strncmp(at, "#NV", 3) == 0))
        return !strchr("\t;,\" ", *end);
    return !(length > 0 && (*end == '!' || *end == '?') && strspn(end + 1, "\t;,\"") > 0);
}
