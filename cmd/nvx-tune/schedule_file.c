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

bool schedule_file_read(struct schedule_file *schedule_file)
{
    struct schedule *schedule = &schedule_file->schedule;
    if (!schedule_file->path)
        return true;
    if (stat(schedule_file->path, &schedule_file->seen) != 0 ||
        access(schedule_file->path, R_OK) != 0) {
        cli_error("%s: %s", schedule_file->path, strerror(errno));
        return false;
    }
    schedule->count = 0;
    struct input *input = input_open(1, &schedule_file->path);
    for (struct line line; input_line(input, &line);) {
        int before = schedule->count;
        const char *wrong = schedule_add(schedule, line.text);
        if (wrong)
            input_error(input, "%s", wrong);
        if (wrong && before == SCHEDULE_MAX)
            break;
        if (schedule->count > before &&
            !is_chosen(schedule->broadcasts[before].station, schedule_file->stations))
            schedule->count = before;
    }
    input_close(input);
    if (schedule->count == 0 && schedule_file->stations)
        cli_error("%s: no station matches '%s'", schedule_file->path, schedule_file->stations);
    return true;
}

void schedule_file_refresh(struct schedule_file *schedule_file)
{
    struct stat now;
    const struct stat *seen = &schedule_file->seen;
    if (schedule_file->path && stat(schedule_file->path, &now) == 0 && S_ISREG(now.st_mode) &&
        (now.st_ino != seen->st_ino || now.st_size != seen->st_size ||
         now.st_mtim.tv_sec != seen->st_mtim.tv_sec ||
         now.st_mtim.tv_nsec != seen->st_mtim.tv_nsec))
        schedule_file_read(schedule_file);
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

void schedule_file_list(const struct schedule_file *schedule_file, double utc)
{
    struct entry entries[SCHEDULE_MAX];
    size_t count = (size_t)schedule_file->schedule.count;
    for (size_t i = 0; i < count; i++) {
        const struct broadcast *broadcast = &schedule_file->schedule.broadcasts[i];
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
