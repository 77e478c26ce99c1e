/* A schedule file, which is read again when it has been edited. */
#ifndef NVX_TUNE_SCHEDULE_FILE_H
#define NVX_TUNE_SCHEDULE_FILE_H

#include "hf/schedule.h"

#include <sys/stat.h>

struct timetable {
    char *path;           /* or NULL */
    const char *stations; /* parts of the names to keep, between commas; or NULL for all */
    struct stat seen;
    struct schedule schedule;
};

/* Reports bad lines and keeps the rest. False, with the schedule unchanged, if there is no file. */
bool timetable_read(struct timetable *timetable);

void timetable_refresh(struct timetable *timetable);

/* Writes the coming day's broadcasts, from those now on the air. */
void timetable_list(const struct timetable *timetable, double utc);

#endif
