#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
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

bool number_is_ambiguous(const char *text, double max, bool point_too,
                         char advice[NUMBER_ADVICE_SIZE])
{
    const char *digits = text + strspn(text, " \t+-");
    size_t before = strspn(digits, "0123456789");
    char mark = digits[before];
    double decimal;
    if (!number_parse_real(text, &decimal) || before == 0 || *digits == '0' || !mark ||
        strspn(digits + before + 1, "0123456789") != 3 || !took_all(digits, digits + before + 4))
        return false;
    double grouped = round(decimal * 1000);
    bool fits = fabs(grouped) <= max;
    snprintf(advice, NUMBER_ADVICE_SIZE, "could mean %.0f or %.10g; write one of these", grouped,
             decimal);
    if (mark == ',')
        return before <= 3 || fits;
    /* Scripts compute values such as 12.345, while people write round thousands. */
    bool round_hundreds = strncmp(digits + before + 2, "00", 2) == 0;
    return mark == '.' && point_too && round_hundreds && before <= 2 && fits;
}
