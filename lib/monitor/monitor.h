/* The state as a display shows it: receivers, faults, alerts and the archive's counts. */
#ifndef NVX_MONITOR_MONITOR_H
#define NVX_MONITOR_MONITOR_H

#include "bridge/alert.h"
#include "db/overview.h"

enum { MONITOR_ERROR_SIZE = 512 };

struct monitor {
    struct state *state;
    /* Arrays, as last read. See monitor/receivers.h and monitor/sar.h. */
    json_t *statuses, *receivers, *alerts, *sar;
    struct overview_stamp stamp;
    struct overview_counts counts;
    long long version;                 /* grows whenever a list of messages must be read again */
    long long sar_version;             /* grows whenever sar is read again */
    char db_error[MONITOR_ERROR_SIZE]; /* empty while the database works */
    bool was_replaced;                 /* a fault, until the display clears it */

    int watch_lock;
    double watching_since, reload_at;
};

void monitor_open(struct monitor *monitor, struct state *state);
void monitor_close(struct monitor *monitor);

/*
 * Reads what has changed. What cannot be read stays as it was. With live_spectrum, nvx-receive is
 * asked to store each receiver's status every second, until a call without it.
 */
void monitor_refresh(struct monitor *monitor, bool live_spectrum);

/* Makes the state's last failure a fault, until the next refresh. */
void monitor_note_failure(struct monitor *monitor);

/* A new array of strings. A stopped receiver and a failing database are faults too. */
json_t *monitor_faults(const struct monitor *monitor);

const struct alert_class *monitor_alert_class(const json_t *alert);

/* Whether an alert other than search and rescue waits to be acknowledged. */
bool monitor_alert_waits(const json_t *alert);

#endif
