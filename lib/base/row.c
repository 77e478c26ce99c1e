#include "base/row.h"

#include "base/utf8.h"

#include <string.h>

enum { NO_BREAK_SPACE = 0xA0, MINUS_SIGN = 0x2212 };

void row_normalise(char *line)
{
    for (const char *at = line; *at;) {
        const char *start = at;
        uint32_t character = utf8_next(&at);
        if (character == NO_BREAK_SPACE)
            *line++ = ' ';
        else if (character == MINUS_SIGN)
            *line++ = '-';
        else
            while (start < at)
                *line++ = *start++;
    }
    *line = '\0';
}

/* The quote that closes the one here; NULL if there is none. Inside, two quotes stand for one. */
static char *closing_quote(char *opening)
{
    char *at = *opening == '"' ? strchr(opening + 1, '"') : NULL;
    while (at && at[1] == '"')
        at = strchr(at + 2, '"');
    return at;
}

char *row_find(char *line, char wanted)
{
    for (; *line && *line != wanted; line++) {
        char *closing = closing_quote(line);
        line = closing ? closing : line;
    }
    return line;
}

bool row_take_field(char **rest, char separator, char **field)
{
    char *at = *field = *rest + strspn(*rest, " "), *closing = closing_quote(at);
    char *end = strchrnul(closing ? closing : at, separator);
    *rest = *end ? end + 1 : NULL;
    while (end > at && end[-1] == ' ')
        end--;
    *end = '\0';
    if (!closing || closing + 1 != end)
        return *at != '"';
    for (const char *from = at + 1; from < closing; from += 1 + (*from == '"'))
        *at++ = *from;
    *at = '\0';
    return true;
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
