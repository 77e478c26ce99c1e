/* A daily schedule of broadcasts. See nvx-schedule(5). */
#ifndef NVX_HF_SCHEDULE_H
#define NVX_HF_SCHEDULE_H

#include <stdbool.h>

enum { SCHEDULE_MAX = 2000, SCHEDULE_STATION_SIZE = 64 };
enum { SCHEDULE_LOWEST_KHZ = 100, SCHEDULE_HIGHEST_KHZ = 30000 };

struct broadcast {
    double start, length; /* seconds; the start is from 00:00 UTC */
    double khz;
    char station[SCHEDULE_STATION_SIZE];
};

struct schedule {
    int count;
    struct broadcast broadcasts[SCHEDULE_MAX];
};

/* HH:MM, HH:MM:SS, HHMM or HHMMSS, up to 24:00, as seconds. */
bool schedule_parse_time(const char *text, double *seconds);

/* Adds the broadcast on a line, if any. Modifies the line. Returns NULL, or an error message. */
const char *schedule_add(struct schedule *schedule, char *line);

/* Seconds since it last began. */
double schedule_since(const struct broadcast *broadcast, double utc);

/* The current broadcast that began last, and the next to begin. Each may be NULL. */
const struct broadcast *schedule_now(const struct schedule *schedule, double utc);
const struct broadcast *schedule_next(const struct schedule *schedule, double utc);

/* Whether a radio on this frequency hears the international channel, on either sideband. */
bool schedule_is_518(double khz);

#endif
