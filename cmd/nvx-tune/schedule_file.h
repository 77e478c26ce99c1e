/* A schedule file, which is read again when it has been edited. */
#ifndef NVX_TUNE_SCHEDULE_FILE_H
#define NVX_TUNE_SCHEDULE_FILE_H

#include "hf/schedule.h"

#include <sys/stat.h>

struct schedule_file {
    char *path;           /* or NULL */
    const char *stations; /* parts of the names to keep, between commas; or NULL for all */
    struct stat seen;
    struct schedule schedule;
};

/* Reports bad lines and keeps the rest. False, with the schedule unchanged, if there is no file. */
bool schedule_file_read(struct schedule_file *schedule_file);

void schedule_file_refresh(struct schedule_file *schedule_file);

/* Writes the coming day's broadcasts, from those now on the air. */
void schedule_file_list(const struct schedule_file *schedule_file, double utc);

#endif
