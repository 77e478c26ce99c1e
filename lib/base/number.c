#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool took_all(const char *text, const char *end)
{
    return end != text && end[strspn(end, " \t")] == '\0';
}

bool number_parse_integer(const char *text, long long *value)
{
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    return errno == 0 && took_all(text, end);
}

bool number_parse_real(const char *text, double *value)
{
    char copy[64], *end;
    size_t length = strlen(text);
    if (length >= sizeof copy || strspn(text, "0123456789+-.,eE \t") != length)
        return false;
    memcpy(copy, text, length + 1);
    char *comma = strchr(copy, ',');
    if (comma)
        *comma = '.';
    *value = strtod(copy, &end);
    return isfinite(*value) && took_all(copy, end);
}
