#include "loop.h"

#include "alert_hook.h"
#include "bridge/annunciator.h"
#include "bridge/cause.h"
#include "cli/error.h"
#include "db/alerts.h"
#include "db/status.h"
#include "sounder.h"

#include <math.h>
#include <stdlib.h>

enum { PATIENCE_S = 2, RETRY_S = 1, STATE_FAULT_AFTER_S = 10, MAX_BACKLOG = 1000 };

struct alerting {
    const struct alerting_options *options;
    struct exchange exchange;
    struct state *state;
    struct alerts alerts;
    struct annunciator annunciator;
    struct sounder *sounder;
    struct relay relay;
    unsigned switched_off;
    bool awaits_peer;     /* a run that ends with its input must first have been heard */
    json_t *unsaved;      /* by identity: status records that the state does not hold yet */
    double failing_since; /* of the state; NaN while it works */
    double retry_at;
};

static void raise_alert(struct alerting *alerting, const struct alert_cause *cause)
{
    if (alerting->switched_off >> cause->kind & 1)
        return;
    bool loudest = alert_class(cause->kind)->sound == alert_sound(&alerting->alerts);
    alert_raise(&alerting->alerts, cause, exchange_now(&alerting->exchange));
    if (alerting->sounder && loudest)
        sounder_restart(alerting->sounder);
}

static bool fault_stands(struct alerting *alerting, const struct alert_cause *cause)
{
    const struct alert *alert = alert_find(&alerting->alerts, cause);
    return alert && alert_is_active(alert);
}

static void take_status(struct alerting *alerting, json_t *record)
{
    struct alert_cause cause;
    bool fault = record_flag(record, "fault");
    if (!cause_of_status(record, &cause) || fault == fault_stands(alerting, &cause))
        return;
    if (fault)
        raise_alert(alerting, &cause);
    else
        alert_rectify(&alerting->alerts, &cause, exchange_now(&alerting->exchange));
    if (json_object_size(alerting->unsaved) < STATUS_MOST ||
        json_object_get(alerting->unsaved, cause.identity))
        json_object_set(alerting->unsaved, cause.identity, record);
}

/* A NULL detail means that the part works. */
static void own_fault(struct alerting *alerting, const char *name, const char *detail)
{
    json_t *record = status_record("general", name, 0, detail);
    take_status(alerting, record);
    json_decref(record);
}

static void take_record(void *self, json_t *record, const struct message *message)
{
    struct alert_cause cause;
    if (message->record ? cause_of_message(message, &cause) : cause_of_call(record, &cause))
        raise_alert(self, &cause);
    else
        take_status(self, record);
}

static const char *take_sentence(void *self, const struct sentence *sentence)
{
    struct alerting *alerting = self;
    struct buffer answer = {0};
    annunciator_hear(&alerting->annunciator, sentence, exchange_now(&alerting->exchange), &answer);
    /* A peer that asks faster than the line can answer must not hold an alert back. */
    if (port_backlog(alerting->exchange.port, PORT_URGENT) < MAX_BACKLOG)
        port_send(alerting->exchange.port, PORT_URGENT, &answer);
    buffer_free(&answer);
    return NULL;
}

static bool work(void *self)
{
    struct alerting *alerting = self;
    struct port *port = alerting->exchange.port;
    struct moment now = exchange_now(&alerting->exchange);
    if (port_take_arrival(port)) {
        annunciator_restate(&alerting->annunciator, now);
        alerting->awaits_peer = false;
    }
    annunciator_tick(&alerting->annunciator, now);
    if (alerting->sounder)
        sounder_set(alerting->sounder, alert_sound(&alerting->alerts));
    struct buffer group = {0};
    while (port_is_free(port, PORT_URGENT) && annunciator_next(&alerting->annunciator, now, &group))
        port_send(port, PORT_URGENT, &group);
    return relay_serve(&alerting->relay, &alerting->alerts) || alerting->awaits_peer;
}

static bool save_faults(struct alerting *alerting)
{
    for (void *entry; (entry = json_object_iter(alerting->unsaved));) {
        if (!status_put(alerting->state, json_object_iter_value(entry)))
            return false;
        json_object_del(alerting->unsaved, json_object_iter_key(entry));
    }
    return true;
}

static bool follow_faults(struct alerting *alerting)
{
    json_t *faults = status_list(alerting->state, true), *record;
    if (!faults)
        return false;
    json_t *standing = cli_allocated(json_object());
    size_t i;
    json_array_foreach(faults, i, record)
    {
        struct alert_cause cause;
        if (!cause_of_status(record, &cause))
            continue;
        json_object_set_new(standing, cause.identity, json_true());
        if (!fault_stands(alerting, &cause))
            raise_alert(alerting, &cause);
    }
    for (struct alert *alert = NULL; alert_next(&alerting->alerts, &alert);)
        if (!json_object_get(standing, alert->cause.identity))
            alert_apply(&alerting->alerts, alert, EVENT_END, exchange_now(&alerting->exchange));
    json_decref(standing);
    json_decref(faults);
    return true;
}

static void follow_choice(struct alerting *alerting)
{
    if (!alerting->options->has_choice)
        alerting->switched_off = alerts_switched_off(alerting->state, alerting->switched_off);
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        if (alerting->switched_off >> kind & 1)
            alert_apply_to_kind(&alerting->alerts, kind, EVENT_ACKNOWLEDGE,
                                exchange_now(&alerting->exchange));
}

static bool sync_state(struct alerting *alerting)
{
    struct moment now = exchange_now(&alerting->exchange);
    if (!state_changed(alerting->state) && state_ready(alerting->state) &&
        isnan(alerting->failing_since) && !alert_owes(&alerting->alerts, OWED_STATE) &&
        json_object_size(alerting->unsaved) == 0)
        return true;
    if (!alerts_sync(alerting->state, &alerting->alerts, now) || !save_faults(alerting) ||
        !follow_faults(alerting))
        return false;
    follow_choice(alerting);
    return !alert_owes(&alerting->alerts, OWED_STATE) ||
           alerts_sync(alerting->state, &alerting->alerts, now);
}

/* A database that is merely busy gets some time before it counts as a failure. */
static void follow_state(struct alerting *alerting)
{
    double now = exchange_now(&alerting->exchange).steady;
    if (now < alerting->retry_at)
        return;
    if (sync_state(alerting)) {
        alerting->failing_since = NAN;
        own_fault(alerting, "state", NULL);
        return;
    }
    alerting->retry_at = now + RETRY_S;
    alerting->failing_since = fmin(alerting->failing_since, now);
    if (!state_ready(alerting->state) || now > alerting->failing_since + STATE_FAULT_AFTER_S)
        own_fault(alerting, "state", state_error(alerting->state));
}

static bool messages_are_saved(struct alerts *alerts)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        if (!alert_class(alert->cause.kind)->is_fault && alert->owed & OWED_STATE)
            return false;
    return true;
}

static bool save(void *self)
{
    struct alerting *alerting = self;
    if (alerting->sounder)
        own_fault(alerting, "sounder", sounder_fault(alerting->sounder));
    follow_state(alerting);
    return messages_are_saved(&alerting->alerts);
}

static void start(struct alerting *alerting)
{
    const struct alerting_options *options = alerting->options;
    alerting->state = state_open_if_named(options->exchange.state);
    state_set_patience(alerting->state, PATIENCE_S);
    alerting->alerts.listeners = OWED_BRIDGE | OWED_STATE | (options->command ? OWED_COMMAND : 0);
    annunciator_init(&alerting->annunciator, &alerting->alerts, exchange_now(&alerting->exchange));
    alerting->annunciator.local_reset = options->local_reset;
    follow_state(alerting);
    if (options->sounder)
        alerting->sounder = sounder_open(options->sounder);
    else if (options->exchange.stays)
        own_fault(alerting, "sounder", NULL);
    /* The bridge may still show an alert that was reset while no nvx-alert ran. */
    for (int kind = 0; options->exchange.stays && kind < ALERT_KINDS; kind++)
        alerting->annunciator.alarms[kind].used = alerts_have_had(alerting->state, kind);
}

void alerting_run(const struct alerting_options *options)
{
    static const struct exchange_party party = {take_record, take_sentence, work, save};
    struct alerting *alerting = cli_allocated(calloc(1, sizeof *alerting));
    alerting->options = options;
    alerting->relay.command = options->command;
    alerting->switched_off = options->switched_off;
    alerting->unsaved = cli_allocated(json_object());
    alerting->failing_since = NAN;
    alerting->awaits_peer =
        !options->exchange.stays && options->exchange.port.kind != PORT_STANDARD;
    start(alerting);
    exchange_run(&alerting->exchange, &options->exchange, &party, alerting);
    sync_state(alerting);
    if (alerting->sounder)
        sounder_close(alerting->sounder);
    relay_free(&alerting->relay);
    alert_free_all(&alerting->alerts);
    json_decref(alerting->unsaved);
    state_close(alerting->state);
    free(alerting);
}
