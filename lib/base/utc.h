/* Times are doubles: seconds since 1970-01-01T00:00:00Z, without leap seconds. */
#ifndef NVX_BASE_UTC_H
#define NVX_BASE_UTC_H

#include <stdbool.h>
#include <time.h>

enum { UTC_TEXT_SIZE = 32, MINUTE = 60, HOUR = 3600, DAY = 86400 };

/* False for a date or time that does not exist, or a year outside 1900-9999. */
bool utc_from_date(int year, int month, int day, int hour, int minute, double second, double *time);

/* The calendar fields of a time, which is first brought within those years. */
struct tm utc_to_date(double time);

/*
 * Reads ISO 8601, as in 2026-03-14T09:21:07Z. The seconds or the whole time of day may be left
 * off, a space may stand for the T, and an offset such as +01:00 for the Z. No zone means UTC.
 */
bool utc_parse(const char *text, double *time);

/*
 * Reads a time before now: "now"; "today" or "yesterday", which begin at 00:00 UTC; or a whole
 * number of seconds, minutes, hours, days or weeks, as in "12h", "90 min" or "2 days ago".
 */
bool utc_parse_relative(const char *text, double now, double *time);

/* Reads such a zone alone, as seconds ahead of UTC. */
bool utc_parse_zone(const char *text, int *offset);

/* Both return text: 2026-03-14T09:21:07Z and 2026-03-14T09:21:07.250Z. */
char *utc_format(double time, char text[UTC_TEXT_SIZE]);
char *utc_format_ms(double time, char text[UTC_TEXT_SIZE]);

#endif
