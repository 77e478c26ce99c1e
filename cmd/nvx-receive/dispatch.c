#include "dispatch.h"

#include "cli/error.h"
#include "config/config_overrides.h"
#include "db/locks.h"
#include "db/status.h"
#include "message/message.h"
#include "output_queue.h"
#include "throttle.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double RECOVERED_S = 2;

struct outlet {
    struct delivery delivery;
    bool used, faulty;
};

struct dispatch {
    const struct plan *plan;
    struct outlet merge, outputs[PLAN_OUTPUTS];
    struct throttle throttle;
    double now, look_at;
    bool watched, unread;
};

static struct outlet *output(struct dispatch *dispatch, enum setup_kind kind)
{
    return &dispatch->outputs[kind - (int)PLAN_FIRST_OUTPUT];
}

static void send(struct outlet *outlet, json_t *record)
{
    if (outlet->used)
        delivery_add(&outlet->delivery, record);
}

static void send_to_all(struct dispatch *dispatch, json_t *record)
{
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        send(&dispatch->outputs[i], record);
}

static void take_merged(void *context, json_t *record)
{
    struct dispatch *dispatch = context;
    delivery_answered(&dispatch->merge.delivery);
    send_to_all(dispatch, record);
}

/* These two note their faults in the state themselves, but the disk may be the fault. */
static void take_from_sink(void *context, json_t *record)
{
    const char *part = record_text(record, "part", "");
    if (record_is(record, "status") && (!strcmp(part, "archive") || !strcmp(part, "printer")))
        send(output(context, SETUP_ALERTS), record);
}

static void add_status(struct dispatch *dispatch, json_t *record)
{
    struct outlet *store = output(dispatch, SETUP_STORE), *alerts = output(dispatch, SETUP_ALERTS);
    enum throttle_news news =
        throttle_judge(&dispatch->throttle, record, dispatch->now, dispatch->watched);
    if (news == THROTTLE_FAULT) {
        send(store, record);
        send(alerts, record);
        send(output(dispatch, SETUP_SCREEN), record);
    } else if (news == THROTTLE_ROUTINE &&
               delivery_waiting(&store->delivery) < PLAN_MAX_INPUTS * 2) {
        send(store, record);
    }
}

void dispatch_add(struct dispatch *dispatch, json_t *record)
{
    struct message message;
    if (record_is(record, "status")) {
        add_status(dispatch, record);
    } else if (record_is(record, "message") && !message_read(&message, record, 0)) {
        send(&dispatch->merge, record);
    } else if (record_is(record, "fragment")) {
        const struct setup_section *sections = dispatch->plan->setup->sections;
        for (size_t i = 0; i < PLAN_OUTPUTS; i++)
            if (setup_flag(&sections[PLAN_FIRST_OUTPUT + i], "fragments"))
                send(&dispatch->outputs[i], record);
    } else {
        send_to_all(dispatch, record);
    }
}

static void set_fault(struct dispatch *dispatch, struct outlet *outlet, const char *detail)
{
    json_t *record = status_record("general", outlet->delivery.supervisor.name, 0, detail);
    add_status(dispatch, record);
    json_decref(record);
    outlet->faulty = detail != NULL;
}

/* False once it is closed. */
static bool tend(struct dispatch *dispatch, struct outlet *outlet, struct turn *turn, bool closing)
{
    const struct supervisor *supervisor = &outlet->delivery.supervisor;
    if (!outlet->used)
        return false;
    if (delivery_tend(&outlet->delivery, turn, closing)) {
        if (outlet == output(dispatch, SETUP_SCREEN) && !supervisor->failed &&
            poll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, 0) > 0)
            dispatch->unread = outlet->delivery.closed = true;
        else
            set_fault(dispatch, outlet, supervisor->cause);
    }
    /* One that hangs at each start has not recovered until it takes a record. */
    if (outlet->faulty && supervisor->in >= 0 && turn->now > supervisor->started + RECOVERED_S &&
        delivery_waiting(&outlet->delivery) == 0)
        set_fault(dispatch, outlet, NULL);
    return supervisor->running || !outlet->delivery.closed;
}

/* A message must not wait for an nvx-merge that keeps failing. */
static void go_round_merge(struct dispatch *dispatch)
{
    struct delivery *merge = &dispatch->merge.delivery;
    if (merge->supervisor.running || merge->supervisor.failures < 2)
        return;
    for (json_t *record; (record = delivery_take_back(merge)); json_decref(record))
        send_to_all(dispatch, record);
}

bool dispatch_tend(struct dispatch *dispatch, struct turn *turn, bool closing)
{
    dispatch->now = turn->now;
    if (turn->now >= dispatch->look_at) {
        dispatch->watched = presence_of(dispatch->plan->state, PRESENCE_WATCHER);
        dispatch->look_at = turn->now + 0.5;
    }
    bool merging = tend(dispatch, &dispatch->merge, turn, closing), busy = merging;
    go_round_merge(dispatch);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        busy |= tend(dispatch, &dispatch->outputs[i], turn, closing && !merging);
    return busy;
}

bool dispatch_is_unread(const struct dispatch *dispatch)
{
    return dispatch->unread;
}

/* What an earlier run left would stand for ever, if its part is no longer there to clear it. */
static void clear_old_faults(const struct plan *plan, struct state *state)
{
    status_forget(state, "receiver");
    status_set_fault(state, "general", "merge", 0, NULL);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        status_set_fault(state, "general", setup_kind_names[plan->outputs[i].kind], 0, NULL);
    if (!plan->setup->sections[SETUP_PRINTER].present)
        status_set_fault(state, "printer", NULL, 0, NULL);
}

static void prepare_state(const struct plan *plan)
{
    struct state *state = state_open(plan->state);
    json_t *fixed = plan_fixed_choices(plan);
    if (state_ready(state)) {
        clear_old_faults(plan, state);
        configured_publish(state, fixed);
    }
    json_decref(fixed);
    state_close(state);
}

static void open_output(struct dispatch *dispatch, struct plan_output *planned, double patience_s)
{
    struct outlet *outlet = output(dispatch, planned->kind);
    bool is_screen = planned->kind == SETUP_SCREEN;
    bool reports = planned->kind == SETUP_STORE || planned->kind == SETUP_PRINTER;
    delivery_init(&outlet->delivery, &planned->pipeline, setup_kind_names[planned->kind],
                  patience_s,
                  is_screen ? STDOUT_FILENO
                  : reports ? SUPERVISOR_PIPE
                            : SUPERVISOR_NULL);
    outlet->used = planned->pipeline.count > 0;
    outlet->delivery.may_stall = is_screen;
    outlet->delivery.supervisor.stays = planned->stays;
    outlet->delivery.supervisor.take = take_from_sink;
    outlet->delivery.supervisor.context = dispatch;
}

struct dispatch *dispatch_open(struct plan *plan, double patience_s)
{
    struct dispatch *dispatch = cli_allocated(calloc(1, sizeof *dispatch));
    struct delivery *merge = &dispatch->merge.delivery;
    dispatch->plan = plan;
    prepare_state(plan);
    delivery_init(merge, &plan->merge, "merge", patience_s, SUPERVISOR_PIPE);
    dispatch->merge.used = merge->answers = true;
    merge->supervisor.take = take_merged;
    merge->supervisor.context = dispatch;
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        open_output(dispatch, &plan->outputs[i], patience_s);
    return dispatch;
}

static void close_outlet(struct outlet *outlet)
{
    supervisor_abandon(&outlet->delivery.supervisor);
    size_t lost = delivery_free(&outlet->delivery);
    if (lost > 0 && !outlet->delivery.may_stall)
        cli_error("%s: messages not delivered: %zu", outlet->delivery.supervisor.name, lost);
}

void dispatch_close(struct dispatch *dispatch)
{
    close_outlet(&dispatch->merge);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        close_outlet(&dispatch->outputs[i]);
    throttle_free(&dispatch->throttle);
    free(dispatch);
}
