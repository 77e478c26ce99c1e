#include "frame/timestamp.h"

#include "base/utc.h"
#include "base/util.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <time.h>

enum { UNSET = -10000, MAX_BRACKETED = 48, FIRST_YEAR = 1970 };

/* For strptime(3). The first that is followed by a time of day wins. */
static const struct {
    const char *format;
    bool either_order; /* some countries write the day first, and others the month */
} DATES[] = {
    {"%Y-%m-%d", false}, {"%Y/%m/%d", false},    {"%Y.%m.%d", false},
    {"%Y%m%d", false},   {"%d.%m.%Y", false},    {"%d/%m/%Y", true},
    {"%m/%d/%Y", true},  {"%d-%m-%Y", true},     {"%m-%d-%Y", true},
    {"%d-%b-%Y", false}, {"%d %b %Y", false},    {"%a, %d %b %Y", false},
    {"%b %d %Y", false}, {"%a %b %d %Y", false}, {"%b %d, %Y", false},
    {"%a %b %d", false}, {"%b %d", false},       {"", false},
};

static const char *skip_digits(const char *at)
{
    return at + strspn(at, "0123456789");
}

/* Returns the end of 04:40:11.25, 04:40 or 4:40:11 PM; after a date, also of 044011. */
static const char *read_time_of_day(const char *at, bool dated, struct tm *date, bool *has_seconds)
{
    static const char *const formats[] = {"%I:%M:%S %p", "%H:%M:%S", "%I:%M %p", "%H:%M", "%H%M%S"};
    size_t count = COUNT(formats) - !(dated && skip_digits(at) == at + 6);
    for (size_t i = 0; isdigit((unsigned char)*at) && i < count; i++) {
        date->tm_sec = 0;
        const char *end = strptime(at, formats[i], date);
        if (!end || isdigit((unsigned char)*end) || (end[-1] > '9' && isalpha((unsigned char)*end)))
            continue;
        *has_seconds = strchr(formats[i], 'S');
        bool has_fraction = *has_seconds && *end == '.' && isdigit((unsigned char)end[1]);
        return has_fraction ? skip_digits(end + 1) : end;
    }
    return NULL;
}

static const char *read_zone(const char *at, struct tm *date, bool *has_zone)
{
    const char *name = at + (*at == ' ');
    const char *end = strncmp(name, "UTC", 3) == 0 || strncmp(name, "GMT", 3) == 0 ? name + 3
                      : *at == 'Z'                                                 ? at + 1
                                                                                   : NULL;
    date->tm_gmtoff = 0;
    /* A level such as -61 is not a zone. */
    if (!end && (*name == '+' || *name == '-') && strspn(name + 1, "0123456789:") >= 4)
        end = strptime(name, "%z", date);
    *has_zone = end && !isalnum((unsigned char)*end);
    return *has_zone ? end : at;
}

/* NaN if there is no such date. */
static double complete_time(const struct tm *date, struct time_hint hint)
{
    /* Just under half a period, so that a clock that is a little wrong does not cost a whole one.
     */
    double reference = hint.time + hint.direction * 0.48 * DAY * (date->tm_mday == UNSET ? 1 : 365);
    double of_day = date->tm_hour * HOUR + date->tm_min * MINUTE + date->tm_sec, best = NAN;
    of_day -= (double)date->tm_gmtoff;
    if (date->tm_mday == UNSET)
        return of_day + DAY * round((reference - of_day) / DAY);
    bool has_year = date->tm_year != UNSET;
    int year = 1900 + (has_year ? date->tm_year : utc_to_date(reference).tm_year);
    for (int step = has_year ? 0 : -1; step <= (has_year ? 0 : 1); step++) {
        double midnight;
        if (year >= FIRST_YEAR &&
            utc_from_date(year + step, date->tm_mon + 1, date->tm_mday, 0, 0, 0, &midnight) &&
            !(fabs(best - reference) < fabs(midnight + of_day - reference)))
            best = midnight + of_day;
    }
    return best;
}

/* Returns the end of the date and time, or NULL. */
static const char *read_time(const char *start, struct time_hint hint, struct timestamp *stamp)
{
    for (size_t i = 0; i < COUNT(DATES); i++) {
        struct tm date = {.tm_year = UNSET, .tm_mday = UNSET};
        const char *at = strptime(start, DATES[i].format, &date);
        if (!at)
            continue;
        bool dated = at > start;
        /* The '*' was an underscore. */
        size_t gap = !dated ? 0 : *at == 'T' ? 1 : strspn(at, " ,*-");
        if ((dated && gap == 0) ||
            !(at = read_time_of_day(at + gap, dated, &date, &stamp->distinct)))
            continue;
        /* ctime(3) writes the weekday first and the year last. */
        if (strcmp(DATES[i].format, "%a %b %d") == 0 && *at == ' ' && skip_digits(at + 1) == at + 5)
            at = strptime(at, " %Y", &date);
        at = read_zone(at, &date, &stamp->has_zone);
        if (isnan(stamp->time = complete_time(&date, hint)))
            continue;
        if (DATES[i].either_order && date.tm_mday <= 12 && date.tm_mday != date.tm_mon + 1)
            stamp->time = NAN;
        return at;
    }
    return NULL;
}

/* Skips what closes a stamp that has no brackets: "71>" as YaND writes it, ">", ":" or "|". */
static const char *skip_prompt(const char *at)
{
    const char *mark = at + strspn(at, " -.0123456789DB");
    if (*mark == '>' && mark - at <= 10)
        return mark + 1;
    if (strncmp(at, " |", 2) == 0)
        return at + 2;
    return at + (*at == ':' || *at == '|');
}

struct timestamp timestamp_read(const char *line, struct time_hint hint)
{
    static const char opening[] = "[(<", closing[] = "])>";
    struct timestamp stamp = {0};
    const char *bracket = *line ? strchr(opening, *line) : NULL, *start = line + (bracket != NULL);
    const char *end = isalnum((unsigned char)*start) ? read_time(start, hint, &stamp) : NULL;
    if (end && bracket) {
        end = memchr(end, closing[bracket - opening], strnlen(end, MAX_BRACKETED));
        end = end ? end + 1 + (end[1] == ':') : NULL;
        stamp.distinct = true;
    } else if (end) {
        end = skip_prompt(end);
    }
    if (!end)
        return (struct timestamp){0};
    stamp.length = (size_t)(end - line) + (*end == ' ');
    return stamp;
}
