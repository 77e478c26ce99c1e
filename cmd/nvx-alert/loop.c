#include "loop.h"

#include "alert_hook.h"
#include "bridge/annunciator.h"
#include "bridge/cause.h"
#include "cli/error.h"
#include "cli/records.h"
#include "config/choices.h"
#include "db/alerts.h"
#include "db/status.h"
#include "sounder.h"

#include <math.h>
#include <stdlib.h>

enum {
    DB_TIMEOUT_S = 2,
    RETRY_S = 1,
    STATE_FAULT_AFTER_S = 10,
    MAX_BACKLOG = 1000,
    ACK_HOLD_S = 1
};

struct alert_loop {
    const struct alert_options *options;
    struct bridge_loop bridge;
    struct state *state;
    struct alerts alerts;
    struct annunciator annunciator;
    struct sounder *sounder;
    struct alert_hook hook;
    unsigned switched_off;
    bool has_had_peer;
    json_t *unsaved;      /* by identity: status records not yet in the database */
    double failing_since; /* when the database began to fail, or NaN */
    double retry_at;
};

static void raise_alert(struct alert_loop *loop, const struct alert_cause *cause)
{
    if (loop->switched_off >> cause->kind & 1)
        return;
    bool loudest = alert_class(cause->kind)->sound == alert_sound(&loop->alerts);
    alert_raise(&loop->alerts, cause, bridge_now(&loop->bridge));
    if (loop->sounder && loudest)
        sounder_restart(loop->sounder);
}

static bool fault_is_active(struct alert_loop *loop, const struct alert_cause *cause)
{
    const struct alert *alert = alert_find(&loop->alerts, cause);
    return alert && alert_is_active(alert);
}

/* True if a fault has begun or ended. */
static bool take_status(struct alert_loop *loop, json_t *record)
{
    struct alert_cause cause;
    bool fault = record_flag(record, "fault");
    if (!cause_of_status(record, &cause) || fault == fault_is_active(loop, &cause))
        return false;
    if (fault)
        raise_alert(loop, &cause);
    else
        alert_rectify(&loop->alerts, &cause, bridge_now(&loop->bridge));
    if (json_object_size(loop->unsaved) < STATUS_MAX_RECORDS ||
        json_object_get(loop->unsaved, cause.identity))
        json_object_set(loop->unsaved, cause.identity, record);
    return true;
}

/* The fault is "" if the part works, and NULL if that is not known. True if it is new. */
static bool set_own_fault(struct alert_loop *loop, const char *name, const char *fault)
{
    if (!fault)
        return false;
    json_t *record = records_status("general", name, 0, *fault ? fault : NULL);
    bool changed = take_status(loop, record);
    if (changed && loop->options->bridge.status)
        records_write(record);
    json_decref(record);
    return changed && *fault;
}

static void take_record(void *self, json_t *record, const struct message *message)
{
    struct alert_loop *loop = self;
    struct alert_cause cause;
    if (message->record ? cause_of_message(message, &cause)
                        : cause_of_call(record, &loop->alerts, &cause))
        raise_alert(loop, &cause);
    else
        take_status(loop, record);
}

static const char *take_sentence(void *self, const struct sentence *sentence)
{
    struct alert_loop *loop = self;
    struct buffer answer = {0};
    annunciator_handle(&loop->annunciator, sentence, bridge_now(&loop->bridge), &answer);
    /* A peer that sends queries faster than the line can answer must not delay an alert. */
    if (port_backlog(loop->bridge.port, PORT_URGENT) < MAX_BACKLOG)
        port_send(loop->bridge.port, PORT_URGENT, &answer);
    buffer_free(&answer);
    return NULL;
}

static bool step(void *self)
{
    struct alert_loop *loop = self;
    struct port *port = loop->bridge.port;
    struct clocks now = bridge_now(&loop->bridge);
    if (port_take_new_peer(port)) {
        annunciator_resend_all(&loop->annunciator, now);
        loop->has_had_peer = true;
    }
    annunciator_tick(&loop->annunciator, now);
    if (loop->sounder)
        sounder_set(loop->sounder, alert_sound(&loop->alerts));
    struct buffer group = {0};
    while (port_is_free(port, PORT_URGENT) && annunciator_next(&loop->annunciator, now, &group))
        port_send(port, PORT_URGENT, &group);
    bool awaits_peer = !loop->has_had_peer && !loop->options->bridge.outlives_input;
    bool runs_command = alert_hook_step(&loop->hook, &loop->alerts);
    loop->bridge.has_timers = runs_command || alert_next(&loop->alerts, &(struct alert *){NULL});
    return runs_command || awaits_peer;
}

static bool save_faults(struct alert_loop *loop)
{
    for (void *entry; (entry = json_object_iter(loop->unsaved));) {
        if (!status_put(loop->state, json_object_iter_value(entry)))
            return false;
        json_object_del(loop->unsaved, json_object_iter_key(entry));
    }
    return true;
}

static bool follow_faults(struct alert_loop *loop)
{
    json_t *faults = status_list(loop->state, true), *record;
    if (!faults)
        return false;
    json_t *active_faults = cli_allocated(json_object());
    size_t i;
    json_array_foreach (faults, i, record) {
        struct alert_cause cause;
        if (!cause_of_status(record, &cause))
            continue;
        json_object_set_new(active_faults, cause.identity, json_true());
        if (!fault_is_active(loop, &cause))
            raise_alert(loop, &cause);
    }
    for (struct alert *alert = NULL; alert_next(&loop->alerts, &alert);)
        if (!json_object_get(active_faults, alert->cause.identity))
            alert_apply(&loop->alerts, alert, EVENT_RECTIFY, bridge_now(&loop->bridge));
    json_decref(active_faults);
    json_decref(faults);
    return true;
}

static void follow_choice(struct alert_loop *loop)
{
    if (!loop->options->has_choice)
        loop->switched_off = choices_warnings_off(loop->state, loop->switched_off);
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        if (loop->switched_off >> kind & 1)
            alert_apply_to_kind(&loop->alerts, kind, EVENT_ACKNOWLEDGE, bridge_now(&loop->bridge));
}

static bool sync_state(struct alert_loop *loop)
{
    struct clocks now = bridge_now(&loop->bridge);
    if (!state_changed(loop->state) && state_ready(loop->state) && isnan(loop->failing_since) &&
        !alert_has_pending(&loop->alerts, NOTIFY_STATE) && json_object_size(loop->unsaved) == 0)
        return true;
    if (!alerts_sync(loop->state, &loop->alerts, now) || !save_faults(loop) || !follow_faults(loop))
        return false;
    follow_choice(loop);
    return !alert_has_pending(&loop->alerts, NOTIFY_STATE) ||
           alerts_sync(loop->state, &loop->alerts, now);
}

/* A database that is only busy counts as a fault after a delay. */
static void follow_state(struct alert_loop *loop)
{
    double now = bridge_now(&loop->bridge).monotonic;
    if (now < loop->retry_at)
        return;
    if (sync_state(loop)) {
        loop->failing_since = NAN;
        set_own_fault(loop, "state", "");
        return;
    }
    loop->retry_at = now + RETRY_S;
    loop->failing_since = fmin(loop->failing_since, now);
    if (!state_ready(loop->state) || now > loop->failing_since + STATE_FAULT_AFTER_S)
        set_own_fault(loop, "state", state_error(loop->state));
}

static bool messages_are_saved(struct alerts *alerts)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        if (!alert_class(alert->cause.kind)->is_fault && alert->pending & NOTIFY_STATE)
            return false;
    return true;
}

static bool works(const char *fault)
{
    return fault && !*fault;
}

/* Without a state folder, an alert counts as delivered only when every output has had it. */
static bool alerts_are_sent(struct alert_loop *loop)
{
    const struct alert_hook *hook = &loop->hook;
    return loop->has_had_peer && !record_flag(loop->bridge.port_status, "fault") &&
           port_is_free(loop->bridge.port, PORT_URGENT) && hook->run.count == 0 && !*hook->fault &&
           (!loop->sounder || works(sounder_fault(loop->sounder)));
}

static void check_outputs(struct alert_loop *loop)
{
    const char *fault = loop->sounder ? sounder_fault(loop->sounder) : NULL;
    if (set_own_fault(loop, "sounder", fault))
        cli_note("%s: no sound: %s", loop->options->sounder, fault);
    set_own_fault(loop, ALERT_HOOK_NAME, alert_hook_fault(&loop->hook));
    if (loop->bridge.port_status && loop->options->bridge.outlives_input) {
        take_status(loop, loop->bridge.port_status);
        status_ensure(loop->state, loop->bridge.port_status);
    }
}

static bool save(void *self)
{
    struct alert_loop *loop = self;
    check_outputs(loop);
    follow_state(loop);
    loop->bridge.wake_fd = isnan(loop->failing_since) ? state_change_fd(loop->state) : -1;
    return state_folder(loop->state) ? messages_are_saved(&loop->alerts) : alerts_are_sent(loop);
}

/* The fault of an output that is no longer used would never end. */
static void forget_old_outputs(struct alert_loop *loop)
{
    if (!loop->options->sounder)
        set_own_fault(loop, "sounder", "");
    if (!loop->options->command)
        set_own_fault(loop, ALERT_HOOK_NAME, "");
    status_forget(loop->state, "port"); /* a port that is in use is reported again at once */
}

static void start(struct alert_loop *loop)
{
    const struct alert_options *options = loop->options;
    loop->state = options->bridge.state;
    state_set_timeout(loop->state, DB_TIMEOUT_S);
    loop->alerts.subscribers =
        NOTIFY_BRIDGE | NOTIFY_STATE | (options->command ? NOTIFY_COMMAND : 0);
    loop->alerts.min_sound = options->min_sound;
    annunciator_init(&loop->annunciator, &loop->alerts, bridge_now(&loop->bridge));
    loop->annunciator.local_reset = options->local_reset;
    follow_state(loop);
    if (options->sounder)
        loop->sounder = sounder_open(options->sounder);
    if (options->bridge.outlives_input)
        forget_old_outputs(loop);
    /* The bridge may still show an alert that was reset while no nvx-alert ran. */
    for (int kind = 0; options->bridge.outlives_input && kind < ALERT_KINDS; kind++)
        loop->annunciator.alarms[kind].used = alerts_has_recent(loop->state, kind);
}

void alert_loop_run(const struct alert_options *options)
{
    struct bridge_callbacks callbacks = {take_record, take_sentence, step, save,
                                         state_folder(options->bridge.state) ? 0 : ACK_HOLD_S};
    struct alert_loop *loop = cli_allocated(calloc(1, sizeof *loop));
    loop->options = options;
    loop->hook.command = options->command;
    loop->switched_off = options->switched_off;
    loop->unsaved = cli_allocated(json_object());
    loop->failing_since = NAN;
    loop->has_had_peer = options->bridge.port.kind == PORT_STANDARD;
    start(loop);
    bridge_loop_run(&loop->bridge, &options->bridge, &callbacks, loop);
    sync_state(loop);
    if (loop->sounder)
        sounder_close(loop->sounder);
    alert_hook_free(&loop->hook);
    alert_free_all(&loop->alerts);
    json_decref(loop->unsaved);
    free(loop);
}
