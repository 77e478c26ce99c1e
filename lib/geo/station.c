#include "geo/station.h"

#include "base/number.h"
#include "base/row.h"
#include "base/utc.h"
#include "base/utf8.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { KHZ, NAVAREA, LETTER, NAME, COUNTRY, LATITUDE, LONGITUDE, WORDS, STARTS, NOTE, COLUMNS };
enum { SLOT_MINUTES = 10, ROUND_MINUTES = 240, ROUNDS = 6 };

static bool is_heading(const char *line)
{
    return strncasecmp(line, "frequency", strlen("frequency")) == 0;
}

/* Only these two columns could be exchanged without causing an error. */
bool station_is_reversed_heading(const char *line)
{
    const char *north = strcasestr(line, "lat"), *east = strcasestr(line, "lon");
    return is_heading(line + strspn(line, " \t\";,")) && north && east && east < north;
}

bool station_is_row(const char *line)
{
    line += strspn(line, " \t\";,");
    return *line && !row_is_comment(line) && !is_heading(line);
}

static bool copy_text(char *to, size_t size, const char *from)
{
    return utf8_is_plain(from) && memccpy(to, from, '\0', size) != NULL;
}

static bool parse_starts(char *text, struct station *station)
{
    for (char *rest, *word; (word = strtok_r(text, ", ", &rest)); text = NULL) {
        long long time;
        if (!number_parse_integer(word, &time) || time < 0 || time >= 2400 || time % 100 >= 60 ||
            station->start_count == STATION_MAX_STARTS)
            return false;
        station->starts[station->start_count++] = (int)(time / 100 * 60 + time % 100);
    }
    if (station->start_count > 0)
        return true;
    int first = SLOT_MINUTES * (station->letter - 'A') % ROUND_MINUTES;
    for (int round = 0; round < ROUNDS; round++)
        station->starts[station->start_count++] = first + round * ROUND_MINUTES;
    return true;
}

/* A comma may be a decimal comma, so it counts only without a tab or an unquoted semicolon. */
static char separator_of(char *line)
{
    return strchr(line, '\t') ? '\t' : *row_find(line, ';') ? ';' : ',';
}

static const char *split(char *line, char *fields[COLUMNS])
{
    row_normalise(line);
    char separator = separator_of(line), *none = line + strlen(line);
    for (int i = 0; i < COLUMNS; i++) {
        fields[i] = none;
        if (line)
            row_take_field(&line, separator, &fields[i]);
        else if (i <= LONGITUDE)
            return "a station needs seven columns, separated by tabs, semicolons or commas";
    }
    /* 50,58,-1,25 must not pass for 50N 58E. */
    if (separator == ',' && number_parse_real(fields[WORDS], &(double){0}))
        return "if commas separate the columns, a number with a decimal comma needs quotes";
    return NULL;
}

const char *station_parse(char *line, struct station *station)
{
    char *fields[COLUMNS];
    const char *wrong = split(line, fields);
    if (wrong)
        return wrong;
    *station = (struct station){.navarea = navarea_parse(fields[NAVAREA]),
                                .letter = (char)toupper((unsigned char)fields[LETTER][0]),
                                .unconfirmed = strcasecmp(fields[NOTE], "unconfirmed") == 0};
    if (!number_parse_real(fields[KHZ], &station->khz) || station->khz < 1 || station->khz > 1e7)
        return "the frequency is not a number of kHz";
    if (!station->navarea)
        return "the NAVAREA is not one of I to XXI";
    if (station->letter < 'A' || station->letter > 'Z' || fields[LETTER][1])
        return "B1 is not one letter";
    if (!fields[NAME][0] || !copy_text(station->name, sizeof station->name, fields[NAME]) ||
        !copy_text(station->country, sizeof station->country, fields[COUNTRY]) ||
        !copy_text(station->words, sizeof station->words, fields[WORDS]))
        return "a name is missing, too long or not UTF-8";
    if (!number_parse_real(fields[LATITUDE], &station->position.latitude) ||
        !number_parse_real(fields[LONGITUDE], &station->position.longitude) ||
        !position_is_valid(station->position))
        return "the position is not a latitude and a longitude in degrees";
    return parse_starts(fields[STARTS], station) ? NULL
                                                 : "the start times are not in the form 0750,1150";
}

bool station_is_on(const struct station *station, double khz)
{
    return fabs(station->khz - khz) < 0.25;
}

double station_next_slot(const struct station *station, double time)
{
    double next = INFINITY, begun = time - SLOT_MINUTES * MINUTE;
    for (size_t i = 0; i < station->start_count; i++) {
        double start = floor(begun / DAY) * DAY + station->starts[i] * MINUTE;
        next = fmin(next, start > begun ? start : start + DAY);
    }
    return next;
}

double station_range_nm(const struct station *station)
{
    return station->khz < 3000 ? 2000 : 6000;
}
