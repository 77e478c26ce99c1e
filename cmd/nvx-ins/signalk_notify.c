#include "signalk_notify.h"

#include "base/utc.h"
#include "bridge/cause.h"
#include "cli/clock.h"
#include "db/alerts.h"
#include "db/status.h"
#include "render/signalk.h"

#include <math.h>

enum {
    CHECK_EVERY_S = 1,
    RESEND_EVERY_S = 60,       /* UDP does not show that the server has restarted */
    SAR_TIMEOUT_S = 66 * HOUR, /* for a SAR message that nvx-alert never had */
    MAX_ENTRIES = 1024,
};

static bool is_active(const json_t *entry)
{
    return entry && !record_text_is(json_object_get(entry, "value"), "state", "normal");
}

/* Takes over the value. Returns the entry, or NULL if there are too many. */
static json_t *set_value(struct notifier *notifier, const char *path, json_t *value)
{
    json_t *entry = json_object_get(notifier->entries, path);
    if (!entry && json_object_size(notifier->entries) < MAX_ENTRIES &&
        json_object_set_new(notifier->entries, path, json_object()) == 0)
        entry = json_object_get(notifier->entries, path);
    if (!json_equal(value, json_object_get(entry, "value")))
        json_object_set_new(entry, "unsent", json_true());
    json_object_set_new(entry, "value", value);
    return entry;
}

static json_t *activate(struct notifier *notifier, enum alert_kind kind, const char *label,
                        const char *detail)
{
    char path[SIGNALK_PATH_SIZE];
    return set_value(notifier, signalk_notification_path(kind, label, path),
                     signalk_notification(kind, label, detail));
}

/* With `always`, also if this run did not raise it. */
static void clear(struct notifier *notifier, const char *path, bool always)
{
    json_t *entry = json_object_get(notifier->entries, path);
    if (is_active(entry) || (always && !entry))
        set_value(notifier, path, signalk_cleared(json_object_get(entry, "value")));
}

/* Returns the entry of an active fault. */
static json_t *take_status(struct notifier *notifier, json_t *record, bool clear_always)
{
    struct alert_cause cause;
    char path[SIGNALK_PATH_SIZE];
    if (!cause_of_status(record, &cause))
        return NULL;
    if (record_flag(record, "fault"))
        return activate(notifier, cause.kind, cause.label, cause.detail);
    clear(notifier, signalk_notification_path(cause.kind, cause.label, path), clear_always);
    return NULL;
}

void notifier_take(struct notifier *notifier, json_t *record, const struct message *message)
{
    struct alert_cause cause;
    char path[SIGNALK_PATH_SIZE];
    take_status(notifier, record, false);
    if (message->record && (record_flag(record, "cancelled") || record_flag(record, "expired"))) {
        clear(notifier, signalk_notification_path(ALERT_SAR, message->id, path), false);
    } else if (message->record && cause_of_message(message, &cause) && cause.kind == ALERT_SAR) {
        json_t *entry = activate(notifier, ALERT_SAR, cause.label, cause.detail);
        record_set_number(entry, "ends", clock_monotonic() + SAR_TIMEOUT_S, 0);
        json_object_del(entry, "in_state");
    }
}

void notifier_take_stored(struct notifier *notifier, const struct message *message)
{
    char path[SIGNALK_PATH_SIZE];
    signalk_notification_path(ALERT_SAR, message->id, path);
    if (cause_is_sar(message) && !json_object_get(notifier->entries, path))
        clear(notifier, path, true);
}

/* A notification that was once in the state ends when it is no longer there. */
static void follow_state(struct notifier *notifier, double now)
{
    json_t *alerts = alerts_list(notifier->state);
    json_t *statuses = status_list(notifier->state, notifier->checked), *item;
    size_t i;
    json_array_foreach (alerts, i, item) {
        if (alert_kind_named(record_text(item, "kind", "")) == ALERT_SAR)
            record_set_number(activate(notifier, ALERT_SAR, record_text(item, "label", ""),
                                       record_text(item, "detail", "")),
                              "in_state", now, 6);
    }
    json_array_foreach (statuses, i, item)
        record_set_number(take_status(notifier, item, true), "in_state", now, 6);
    const char *path;
    json_object_foreach (notifier->entries, path, item) {
        if (alerts && statuses && record_number(item, "in_state", INFINITY) < now - 1e-3)
            clear(notifier, path, false);
    }
    notifier->checked |= statuses != NULL;
    json_decref(alerts);
    json_decref(statuses);
}

bool notifier_step(struct notifier *notifier, struct port *port, bool new_peer)
{
    double now = clock_monotonic();
    if (state_folder(notifier->state) && now >= notifier->check_at) {
        notifier->check_at = now + CHECK_EVERY_S;
        follow_state(notifier, now);
    }
    bool resend = now >= notifier->resend_at, busy = false;
    if (resend)
        notifier->resend_at = now + RESEND_EVERY_S;
    const char *path;
    json_t *entry;
    void *next;
    json_object_foreach_safe (notifier->entries, next, path, entry) {
        if (now > record_number(entry, "ends", INFINITY) && !json_object_get(entry, "in_state"))
            clear(notifier, path, false);
        if (new_peer || (resend && is_active(entry)))
            json_object_set_new(entry, "unsent", json_true());
        if (record_flag(entry, "unsent") && port_is_free(port, PORT_URGENT)) {
            struct buffer line = {0};
            signalk_delta(path, json_object_get(entry, "value"), clock_utc(), &line);
            port_send(port, PORT_URGENT, &line);
            json_object_del(entry, "unsent");
        }
        busy |= record_flag(entry, "unsent");
        /* A cleared entry is kept while there is space, because the peer may have missed it. */
        if (!is_active(entry) && !record_flag(entry, "unsent") &&
            json_object_size(notifier->entries) > MAX_ENTRIES / 2)
            json_object_del(notifier->entries, path);
    }
    return busy;
}
