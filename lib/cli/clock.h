/* The machine's two clocks, in seconds. */
#ifndef NVX_CLI_CLOCK_H
#define NVX_CLI_CLOCK_H

/* UTC, which may step. */
double clock_utc(void);

/* Converts a time that was read as UTC, but was written in this machine's time zone. */
double clock_local_to_utc(double local_time);

/* Time since boot, suspension included, which never steps. */
double clock_monotonic(void);

/* Readings of clock_monotonic compare only while this is the same. Empty if the kernel has none. */
const char *clock_boot_id(void);

#endif
