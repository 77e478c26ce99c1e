#include "monitor/monitor.h"

#include "base/utc.h"
#include "bridge/cause.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "db/alerts.h"
#include "db/locks.h"
#include "db/status.h"
#include "monitor/receivers.h"
#include "monitor/sar.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Messages age and expire without a write to the database. */
static const double RELOAD_S = MINUTE;
/* How long nvx-receive may take to start storing the status every second. */
static const double SPECTRUM_START_S = 4;

static const char REPLACED[] = "the database was damaged or removed, and has been replaced";

void monitor_open(struct monitor *monitor, struct state *state)
{
    *monitor = (struct monitor){.state = state, .watch_lock = -1};
}

void monitor_close(struct monitor *monitor)
{
    json_decref(monitor->statuses);
    json_decref(monitor->receivers);
    json_decref(monitor->alerts);
    json_decref(monitor->sar);
    if (monitor->watch_lock >= 0)
        close(monitor->watch_lock);
}

/* Takes ownership of the fresh list, and is true if it differs. NULL leaves the old list. */
static bool replace_list(json_t **list, json_t *fresh)
{
    bool differs = fresh && !json_equal(*list, fresh);
    json_decref(differs ? *list : fresh);
    if (differs)
        *list = fresh;
    return differs;
}

static bool read_archive(struct monitor *monitor)
{
    struct overview_stamp stamp;
    if (!overview_stamp(monitor->state, &stamp))
        return false;
    if (memcmp(&stamp, &monitor->stamp, sizeof stamp) == 0 &&
        clock_monotonic() < monitor->reload_at)
        return true;
    if (!overview_count(monitor->state, &monitor->counts))
        return false;
    monitor->stamp = stamp;
    monitor->version++;
    monitor->reload_at = clock_monotonic() + RELOAD_S;
    return true;
}

/* To spare a flash disk, nvx-receive stores the status only once a minute unless it is watched. */
static void find_receivers(struct monitor *monitor, bool watch)
{
    const char *folder = state_folder(monitor->state);
    double now = clock_monotonic();
    if (monitor->watch_lock >= 0 && !(watch && lock_file_is_held(folder, LOCK_FILE_WATCH))) {
        close(monitor->watch_lock);
        monitor->watch_lock = -1;
    }
    if (monitor->watch_lock < 0) {
        monitor->watch_lock = watch ? lock_file_take(folder, LOCK_FILE_WATCH) : -1;
        monitor->watching_since = now;
    }
    bool throttled = now - monitor->watching_since < SPECTRUM_START_S &&
                     lock_file_is_held(folder, LOCK_FILE_RECEIVE);
    replace_list(&monitor->receivers, receivers_among(monitor->statuses, throttled));
}

void monitor_note_failure(struct monitor *monitor)
{
    snprintf(monitor->db_error, sizeof monitor->db_error, "%s", state_error(monitor->state));
}

void monitor_refresh(struct monitor *monitor, bool live_spectrum)
{
    struct state *state = monitor->state;
    json_t *statuses = status_list(state, false), *alerts = alerts_list(state);
    long long version = monitor->version;
    monitor->db_error[0] = '\0';
    if (!read_archive(monitor) || !statuses || !alerts)
        monitor_note_failure(monitor);
    monitor->was_replaced |= state_was_replaced(state);

    /* A receiver whose status cannot be read is no longer known to be receiving. */
    for (size_t i = 0; !statuses && i < json_array_size(monitor->statuses); i++)
        json_object_del(json_array_get(monitor->statuses, i), "age_s");
    replace_list(&monitor->statuses, statuses);
    find_receivers(monitor, live_spectrum);
    if (replace_list(&monitor->alerts, alerts) || monitor->version != version) {
        replace_list(&monitor->sar, sar_list(state, monitor->alerts, monitor->sar));
        monitor->sar_version++;
    }
}

static void add_fault(json_t *faults, const char *part, const char *label, const char *detail)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s%s%s: %s", part, *part && *label ? " " : "", label, detail);
    json_array_append_new(faults, json_stringn_nocheck(buffer_text(&text), text.length));
    buffer_free(&text);
}

json_t *monitor_faults(const struct monitor *monitor)
{
    json_t *faults = cli_allocated(json_array());
    if (*monitor->db_error || monitor->was_replaced)
        add_fault(faults, "archive", "", *monitor->db_error ? monitor->db_error : REPLACED);
    for (size_t i = 0; i < json_array_size(monitor->statuses); i++) {
        json_t *status = json_array_get(monitor->statuses, i);
        struct alert_cause cause;
        if (record_flag(status, "fault") && cause_of_status(status, &cause))
            add_fault(faults, cause.kind == ALERT_GENERAL ? "" : alert_class(cause.kind)->name,
                      cause.kind == ALERT_GENERAL && !*cause.label ? "general" : cause.label,
                      cause.detail);
    }
    for (size_t i = 0; i < json_array_size(monitor->receivers); i++) {
        const json_t *receiver = json_array_get(monitor->receivers, i);
        char name[RECEIVERS_NAME_SIZE];
        if (!record_flag(receiver, "fault") && !receivers_condition(receiver).live)
            add_fault(faults, "receiver", receivers_name(receiver, true, name), "has stopped");
    }
    return faults;
}

const struct alert_class *monitor_alert_class(const json_t *alert)
{
    enum alert_kind kind = alert_kind_named(record_text(alert, "kind", ""));
    return alert_class(kind == ALERT_KINDS ? ALERT_GENERAL : kind);
}

bool monitor_alert_waits(const json_t *alert)
{
    return monitor_alert_class(alert)->sound != SOUND_SAR &&
           !record_text_is(alert, "state", "acknowledged");
}
