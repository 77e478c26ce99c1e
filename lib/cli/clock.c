#include "cli/clock.h"

#include "base/utc.h"

#include <stdio.h>
#include <time.h>

static double read_clock(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double clock_utc(void)
{
    return read_clock(CLOCK_REALTIME);
}

double clock_local_to_utc(double local_time)
{
    struct tm date = utc_to_date(local_time);
    date.tm_isdst = -1;
    return (double)mktime(&date);
}

double clock_monotonic(void)
{
    return read_clock(CLOCK_BOOTTIME);
}

const char *clock_boot_id(void)
{
    static char id[40];
    FILE *file = id[0] ? NULL : fopen("/proc/sys/kernel/random/boot_id", "re");
    if (file) {
        if (fscanf(file, "%39[0-9a-f-]", id) != 1)
            id[0] = '\0';
        fclose(file);
    }
    return id;
}
