#include "service/watch.h"

#include "archive/alerts.h"
#include "archive/status.h"
#include "bridge/annunciator.h"
#include "bridge/cause.h"
#include "host/cli.h"
#include "host/sounder.h"
#include "service/relay.h"

#include <math.h>
#include <stdlib.h>

enum { PATIENCE_S = 2, RETRY_S = 1, STATE_FAULT_AFTER_S = 10, MOST_BACKLOG = 1000 };

struct watch {
    const struct watch_options *options;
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

static void raise_alert(struct watch *watch, const struct alert_cause *cause)
{
    if (watch->switched_off >> cause->kind & 1)
        return;
    bool loudest = alert_class(cause->kind)->sound == alert_sound(&watch->alerts);
    alert_raise(&watch->alerts, cause, exchange_now(&watch->exchange));
    if (watch->sounder && loudest)
        sounder_restart(watch->sounder);
}

static bool fault_stands(struct watch *watch, const struct alert_cause *cause)
{
    const struct alert *alert = alert_find(&watch->alerts, cause);
    return alert && alert_is_active(alert);
}

static void take_status(struct watch *watch, json_t *record)
{
    struct alert_cause cause;
    bool fault = record_flag(record, "fault");
    if (!cause_of_status(record, &cause) || fault == fault_stands(watch, &cause))
        return;
    if (fault)
        raise_alert(watch, &cause);
    else
        alert_rectify(&watch->alerts, &cause, exchange_now(&watch->exchange));
    if (json_object_size(watch->unsaved) < STATUS_MOST ||
        json_object_get(watch->unsaved, cause.identity))
        json_object_set(watch->unsaved, cause.identity, record);
}

/* A NULL detail means that the part works. */
static void own_fault(struct watch *watch, const char *name, const char *detail)
{
    json_t *record = status_record("general", name, 0, detail);
    take_status(watch, record);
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
    struct watch *watch = self;
    struct buffer answer = {0};
    annunciator_hear(&watch->annunciator, sentence, exchange_now(&watch->exchange), &answer);
    /* A peer that asks faster than the line can answer must not hold an alert back. */
    if (port_backlog(watch->exchange.port, PORT_URGENT) < MOST_BACKLOG)
        port_send(watch->exchange.port, PORT_URGENT, &answer);
    buffer_free(&answer);
    return NULL;
}

static bool work(void *self)
{
    struct watch *watch = self;
    struct port *port = watch->exchange.port;
    struct moment now = exchange_now(&watch->exchange);
    if (port_take_arrival(port)) {
        annunciator_restate(&watch->annunciator, now);
        watch->awaits_peer = false;
    }
    annunciator_tick(&watch->annunciator, now);
    if (watch->sounder)
        sounder_set(watch->sounder, alert_sound(&watch->alerts));
    struct buffer group = {0};
    while (port_is_free(port, PORT_URGENT) && annunciator_next(&watch->annunciator, now, &group))
        port_send(port, PORT_URGENT, &group);
    return relay_serve(&watch->relay, &watch->alerts) || watch->awaits_peer;
}

static bool save_faults(struct watch *watch)
{
    for (void *entry; (entry = json_object_iter(watch->unsaved));) {
        if (!status_put(watch->state, json_object_iter_value(entry)))
            return false;
        json_object_del(watch->unsaved, json_object_iter_key(entry));
    }
    return true;
}

static bool follow_faults(struct watch *watch)
{
    json_t *faults = status_list(watch->state, true), *record;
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
        if (!fault_stands(watch, &cause))
            raise_alert(watch, &cause);
    }
    for (struct alert *alert = NULL; alert_next(&watch->alerts, &alert);)
        if (!json_object_get(standing, alert->cause.identity))
            alert_apply(&watch->alerts, alert, EVENT_END, exchange_now(&watch->exchange));
    json_decref(standing);
    json_decref(faults);
    return true;
}

static void follow_choice(struct watch *watch)
{
    if (!watch->options->has_choice)
        watch->switched_off = alerts_switched_off(watch->state, watch->switched_off);
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        if (watch->switched_off >> kind & 1)
            alert_apply_to_kind(&watch->alerts, kind, EVENT_ACKNOWLEDGE,
                                exchange_now(&watch->exchange));
}

static bool sync_state(struct watch *watch)
{
    struct moment now = exchange_now(&watch->exchange);
    if (!state_changed(watch->state) && state_ready(watch->state) && isnan(watch->failing_since) &&
        !alert_owes(&watch->alerts, OWED_STATE) && json_object_size(watch->unsaved) == 0)
        return true;
    if (!alerts_sync(watch->state, &watch->alerts, now) || !save_faults(watch) ||
        !follow_faults(watch))
        return false;
    follow_choice(watch);
    return !alert_owes(&watch->alerts, OWED_STATE) ||
           alerts_sync(watch->state, &watch->alerts, now);
}

/* A database that is merely busy gets some time before it counts as a failure. */
static void rest(void *self)
{
    struct watch *watch = self;
    double now = exchange_now(&watch->exchange).steady;
    if (watch->sounder)
        own_fault(watch, "sounder", sounder_fault(watch->sounder));
    if (now < watch->retry_at)
        return;
    if (sync_state(watch)) {
        watch->failing_since = NAN;
        own_fault(watch, "state", NULL);
        return;
    }
    watch->retry_at = now + RETRY_S;
    watch->failing_since = fmin(watch->failing_since, now);
    if (!state_ready(watch->state) || now > watch->failing_since + STATE_FAULT_AFTER_S)
        own_fault(watch, "state", state_error(watch->state));
}

static void start(struct watch *watch)
{
    const struct watch_options *options = watch->options;
    watch->state = state_open_if_named(options->exchange.state);
    state_set_patience(watch->state, PATIENCE_S);
    watch->alerts.listeners = OWED_BRIDGE | OWED_STATE | (options->command ? OWED_COMMAND : 0);
    annunciator_init(&watch->annunciator, &watch->alerts, exchange_now(&watch->exchange));
    watch->annunciator.local_reset = options->local_reset;
    rest(watch);
    if (options->sounder)
        watch->sounder = sounder_open(options->sounder);
    else if (options->exchange.stays)
        own_fault(watch, "sounder", NULL);
    /* The bridge may still show an alert that was reset while no nvx-alert ran. */
    for (int kind = 0; options->exchange.stays && kind < ALERT_KINDS; kind++)
        watch->annunciator.alarms[kind].used = alerts_have_had(watch->state, kind);
}

void watch_run(const struct watch_options *options)
{
    static const struct exchange_party party = {take_record, take_sentence, work, rest};
    struct watch *watch = cli_allocated(calloc(1, sizeof *watch));
    watch->options = options;
    watch->relay.command = options->command;
    watch->switched_off = options->switched_off;
    watch->unsaved = cli_allocated(json_object());
    watch->failing_since = NAN;
    watch->awaits_peer = !options->exchange.stays && options->exchange.port.kind != PORT_STANDARD;
    start(watch);
    exchange_run(&watch->exchange, &options->exchange, &party, watch);
    sync_state(watch);
    if (watch->sounder)
        sounder_close(watch->sounder);
    relay_free(&watch->relay);
    alert_free_all(&watch->alerts);
    json_decref(watch->unsaved);
    state_close(watch->state);
    free(watch);
}
