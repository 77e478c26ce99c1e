#include "base/utc.h"

#include "base/util.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double EARLIEST = -2208988800.0, LATEST = 253402300799.0;

bool utc_from_date(int year, int month, int day, int hour, int minute, double second, double *time)
{
    if (year < 1900 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31)
        return false;
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || !(second >= 0 && second < 61))
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    time_t midnight = timegm(&date);
    if (date.tm_mday != day) /* timegm carried it into the next month */
        return false;
    *time = (double)midnight + hour * HOUR + minute * MINUTE + second;
    return true;
}

struct tm utc_to_date(double time)
{
    time_t whole = (time_t)floor(fmin(fmax(time, EARLIEST), LATEST));
    struct tm date;
    gmtime_r(&whole, &date);
    return date;
}

static bool take_digits(const char **at, int count, int *value)
{
    for (*value = 0; count > 0; count--, ++*at) {
        if (!isdigit((unsigned char)**at))
            return false;
        *value = *value * 10 + (**at - '0');
    }
    return true;
}

static bool take_one_of(const char **at, const char *choices)
{
    if (!**at || !strchr(choices, **at))
        return false;
    ++*at;
    return true;
}

static bool take_seconds(const char **at, double *second)
{
    int whole, digit;
    if (!take_digits(at, 2, &whole))
        return false;
    *second = whole;
    double weight = 0.1;
    if (take_one_of(at, ".,")) {
        while (take_digits(at, 1, &digit)) {
            *second += weight * digit;
            weight /= 10;
        }
    }
    return true;
}

bool utc_parse_zone(const char *text, int *offset)
{
    const char *at = text;
    int hours, minutes = 0, sign = *at == '-' ? -1 : 1;
    *offset = 0;
    if (!*at || strcasecmp(at, "Z") == 0 || strcasecmp(at, " UTC") == 0)
        return true;
    if (!take_one_of(&at, "+-") || !take_digits(&at, 2, &hours))
        return false;
    if ((take_one_of(&at, ":") || *at) && !take_digits(&at, 2, &minutes))
        return false;
    *offset = sign * (hours * HOUR + minutes * MINUTE);
    return !*at && hours < 24 && minutes < 60;
}

bool utc_parse(const char *text, double *time)
{
    int year, month, day, hour = 0, minute = 0, offset;
    double second = 0;
    if (!take_digits(&text, 4, &year) || !take_one_of(&text, "-") ||
        !take_digits(&text, 2, &month) || !take_one_of(&text, "-") || !take_digits(&text, 2, &day))
        return false;
    if (take_one_of(&text, "Tt ")) {
        if (!take_digits(&text, 2, &hour) || !take_one_of(&text, ":") ||
            !take_digits(&text, 2, &minute))
            return false;
        if (take_one_of(&text, ":") && !take_seconds(&text, &second))
            return false;
    }
    if (!utc_parse_zone(text, &offset) ||
        !utc_from_date(year, month, day, hour, minute, second, time))
        return false;
    *time -= offset;
    return true;
}

/* Any start of a unit's name will do. "m" is a minute, and there are no months. */
static double take_unit(const char **at)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"seconds", 1},  {"secs", 1},   {"minutes", MINUTE}, {"mins", MINUTE},
                 {"hours", HOUR}, {"hrs", HOUR}, {"days", DAY},       {"weeks", 7 * DAY}};
    const char *word = *at + strspn(*at, " ");
    size_t length = strcspn(word, " ");
    *at = word + length;
    for (size_t i = 0; i < COUNT(units) && length > 0; i++)
        if (strncasecmp(word, units[i].name, length) == 0)
            return units[i].seconds;
    return NAN;
}

bool utc_parse_relative(const char *text, double now, double *time)
{
    double midnight = floor(now / DAY) * DAY;
    *time = strcasecmp(text, "now") == 0         ? now
            : strcasecmp(text, "today") == 0     ? midnight
            : strcasecmp(text, "yesterday") == 0 ? midnight - DAY
                                                 : NAN;
    size_t digits = strspn(text, "0123456789");
    if (digits > 0 && digits < 10) {
        const char *at = text + digits;
        double unit = take_unit(&at);
        if (!*at || strcasecmp(at, " ago") == 0)
            *time = now - (double)strtol(text, NULL, 10) * unit;
    }
    return *time >= 0;
}

static char *put_field(char *at, int value, int digits, char separator)
{
    for (int i = digits; i-- > 0; value /= 10)
        at[i] = (char)('0' + value % 10);
    at[digits] = separator;
    return at + digits + 1;
}

/* Much faster than strftime, which matters in the bit stream. Returns the end. */
static char *put_time(char *at, double time, char separator)
{
    struct tm date = utc_to_date(time);
    at = put_field(at, date.tm_year + 1900, 4, '-');
    at = put_field(at, date.tm_mon + 1, 2, '-');
    at = put_field(at, date.tm_mday, 2, 'T');
    at = put_field(at, date.tm_hour, 2, ':');
    at = put_field(at, date.tm_min, 2, ':');
    return put_field(at, date.tm_sec, 2, separator);
}

char *utc_format(double time, char text[UTC_TEXT_SIZE])
{
    *put_time(text, time, 'Z') = '\0';
    return text;
}

char *utc_format_ms(double time, char text[UTC_TEXT_SIZE])
{
    double ms = round(fmin(fmax(time, EARLIEST), LATEST) * 1000), whole = floor(ms / 1000);
    *put_field(put_time(text, whole, '.'), (int)(ms - whole * 1000), 3, 'Z') = '\0';
    return text;
}
