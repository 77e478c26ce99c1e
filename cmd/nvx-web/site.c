#include "site.h"

#include "base/utc.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "config/own_position.h"
#include "db/ship.h"
#include "details.h"
#include "files.h"
#include "monitor/receivers.h"

/* The page takes a status that is much later than this for a lost server. */
static const double REFRESH_S = 4;
/* A reader may have no right to acknowledge, so this fault ends by itself. */
static const double REPLACED_FAULT_S = HOUR;

void site_open(struct site *site, struct state *state)
{
    site->state = state;
    site->files = files_load();
    site->started = clock_utc();
    monitor_open(&site->monitor, state);
}

void site_close(struct site *site)
{
    monitor_close(&site->monitor);
    json_decref(site->sar);
    files_free(site->files);
    buffer_free(&site->access.hosts);
    buffer_free(&site->status[false]);
    buffer_free(&site->status[true]);
    state_close(site->state);
}

static json_t *describe_receivers(const struct monitor *monitor)
{
    json_t *list = json_array();
    for (size_t i = 0; i < json_array_size(monitor->receivers); i++) {
        json_t *receiver = json_copy(json_array_get(monitor->receivers, i));
        struct condition condition = receivers_condition(receiver);
        struct buffer advice = {0};
        char name[RECEIVERS_NAME_SIZE];
        receivers_advise(receiver, &advice);
        record_set_text(receiver, "title", receivers_name(receiver, true, name));
        record_set_text(receiver, "label", receivers_name(receiver, false, name));
        record_set_text(receiver, "condition", condition.word);
        record_set_text(receiver, "advice", buffer_text(&advice));
        json_object_set_new(receiver, "live", json_boolean(condition.live));
        json_array_append_new(list, receiver);
        buffer_free(&advice);
    }
    return list;
}

static json_t *describe_alerts(const struct monitor *monitor)
{
    json_t *list = json_array();
    for (size_t i = 0; i < json_array_size(monitor->alerts); i++) {
        const json_t *alert = json_array_get(monitor->alerts, i);
        const char *label = record_text(alert, "label", "");
        if (monitor_alert_waits(alert))
            json_array_append_new(list, json_pack("{sO ss++}", "key", json_object_get(alert, "key"),
                                                  "text", monitor_alert_class(alert)->text,
                                                  *label ? " " : "", label));
    }
    return list;
}

/* Reading the shapes is slow, so it is done only when the items or the archive have changed. */
static json_t *describe_sar(struct site *site, const struct own_position *here)
{
    const struct monitor *monitor = &site->monitor;
    if (!site->sar || site->sar_version != monitor->sar_version) {
        json_decref(site->sar);
        site->sar = monitor->sar ? json_deep_copy(monitor->sar) : json_array();
        site->sar_version = monitor->sar_version;
        for (size_t i = 0; i < json_array_size(site->sar); i++)
            details_add_to_sar(json_object_get(json_array_get(site->sar, i), "record"), here);
    }
    return json_incref(site->sar);
}

static json_t *describe_archive(const struct site *site)
{
    const struct monitor *monitor = &site->monitor;
    return json_pack("{sI sI sI sI so}", "stored", monitor->counts.stored, "unread",
                     monitor->counts.unread, "tagged", monitor->counts.tagged, "revision",
                     monitor->stamp.revision, "version",
                     json_sprintf("%.0f-%lld", site->started, monitor->version));
}

static void write_status(struct site *site)
{
    const struct monitor *monitor = &site->monitor;
    struct own_position here = own_position_now(site->state);
    json_t *receivers = describe_receivers(monitor);
    json_t *status = cli_allocated(
        json_pack("{sb so so so so so}", "writable", *site->access.secret != '\0', "archive",
                  describe_archive(site), "receivers", receivers, "faults", monitor_faults(monitor),
                  "alerts", describe_alerts(monitor), "sar", describe_sar(site, &here)));
    record_set_time(status, "time", ship_best_utc(site->state));
    if (position_is_valid(here.position)) {
        json_t *position = json_object();
        record_set_number(position, "latitude", here.position.latitude, 5);
        record_set_number(position, "longitude", here.position.longitude, 5);
        record_set_number(position, "doubt_nm", here.doubt_nm, 1);
        json_object_set_new(status, "position", position);
    }
    for (int spectra = true; spectra >= false; spectra--) {
        buffer_truncate(&site->status[spectra], 0);
        record_format(status, &site->status[spectra]);
        for (size_t i = 0; i < json_array_size(receivers); i++)
            json_object_del(json_array_get(receivers, i), "spectrum");
    }
    json_decref(status);
    site->status_number++;
}

void site_refresh(struct site *site)
{
    struct monitor *monitor = &site->monitor;
    double now = clock_monotonic();
    bool changed = !*monitor->db_error && state_changed(site->state);
    if (!changed && now < site->refresh_at)
        return;
    if (!monitor->was_replaced)
        site->replaced_at = now;
    monitor->was_replaced &= now < site->replaced_at + REPLACED_FAULT_S;
    monitor_refresh(monitor, site->spectrum_followers > 0);
    write_status(site);
    site->refresh_at = now + REFRESH_S;
}
