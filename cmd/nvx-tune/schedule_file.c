#include "schedule_file.h"

#include "base/utc.h"
#include "cli/error.h"
#include "cli/input.h"
#include "cli/output.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_chosen(const char *station, const char *choices)
{
    for (const char *at = choices; at && *(at += strspn(at, ", ")); at += strcspn(at, ",")) {
        char part[SCHEDULE_STATION_SIZE];
        snprintf(part, sizeof part, "%.*s", (int)strcspn(at, ","), at);
        if (strcasestr(station, part))
            return true;
    }
    return !choices;
}

bool timetable_read(struct timetable *timetable)
{
    struct schedule *schedule = &timetable->schedule;
    if (!timetable->path)
        return true;
    if (stat(timetable->path, &timetable->seen) != 0 || access(timetable->path, R_OK) != 0) {
        cli_error("%s: %s", timetable->path, strerror(errno));
        return false;
    }
    schedule->count = 0;
    struct input *input = input_open(1, &timetable->path);
    for (struct line line; input_line(input, &line);) {
        int before = schedule->count;
        const char *wrong = schedule_add(schedule, line.text);
        if (wrong)
            input_error(input, "%s", wrong);
        if (wrong && before == SCHEDULE_MOST)
            break;
        if (schedule->count > before &&
            !is_chosen(schedule->broadcasts[before].station, timetable->stations))
            schedule->count = before;
    }
    input_close(input);
    if (schedule->count == 0 && timetable->stations)
        cli_error("%s: no station matches '%s'", timetable->path, timetable->stations);
    return true;
}

void timetable_refresh(struct timetable *timetable)
{
    struct stat now;
    const struct stat *seen = &timetable->seen;
    if (timetable->path && stat(timetable->path, &now) == 0 && S_ISREG(now.st_mode) &&
        (now.st_ino != seen->st_ino || now.st_size != seen->st_size ||
         now.st_mtim.tv_sec != seen->st_mtim.tv_sec ||
         now.st_mtim.tv_nsec != seen->st_mtim.tv_nsec))
        timetable_read(timetable);
}

struct entry {
    double start;
    const struct broadcast *broadcast;
};

static int compare_entries(const void *first, const void *second)
{
    const struct entry *a = first, *b = second;
    return a->start != b->start ? (a->start > b->start) - (a->start < b->start)
                                : (int)(a->broadcast - b->broadcast);
}

void timetable_list(const struct timetable *timetable, double utc)
{
    struct entry entries[SCHEDULE_MOST];
    size_t count = (size_t)timetable->schedule.count;
    for (size_t i = 0; i < count; i++) {
        const struct broadcast *broadcast = &timetable->schedule.broadcasts[i];
        double since = schedule_since(broadcast, utc);
        entries[i] = (struct entry){utc - since + (since < broadcast->length ? 0 : DAY), broadcast};
    }
    qsort(entries, count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < count; i++) {
        char start[UTC_TEXT_SIZE], end[UTC_TEXT_SIZE];
        const struct broadcast *broadcast = entries[i].broadcast;
        output_printf("%s  %s  %7.10g  %s\n", utc_format(entries[i].start, start),
                      utc_format(entries[i].start + broadcast->length, end), broadcast->khz,
                      broadcast->station);
    }
}
