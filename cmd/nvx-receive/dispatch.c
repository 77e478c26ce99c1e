#include "dispatch.h"

#include "cli/error.h"
#include "cli/records.h"
#include "config/choices.h"
#include "config/config_overrides.h"
#include "db/locks.h"
#include "db/outbox.h"
#include "db/settings.h"
#include "db/status.h"
#include "message/message.h"
#include "output_queue.h"
#include "throttle.h"

#include <stdlib.h>
#include <unistd.h>

static const double RECOVERED_S = 2;

struct output {
    struct output_queue queue;
    bool used, faulty;
};

struct dispatch {
    const struct plan *plan;
    struct output merge, outputs[PLAN_OUTPUTS];
    struct throttle throttle;
    double now;
    bool stdout_closed;
};

static struct output *output_of(struct dispatch *dispatch, enum config_kind kind)
{
    return &dispatch->outputs[kind - (int)PLAN_FIRST_OUTPUT];
}

static void enqueue(struct output *output, json_t *record)
{
    if (output->used)
        output_queue_add(&output->queue, record);
}

static void enqueue_for_all(struct dispatch *dispatch, json_t *record)
{
    for (enum config_kind kind = CONFIG_STORE; kind < CONFIG_WEB; kind++)
        enqueue(output_of(dispatch, kind), record);
}

/* In this order, so that the message is always in one of the spool files. */
static void take_merged(void *context, json_t *record)
{
    struct dispatch *dispatch = context;
    enqueue_for_all(dispatch, record);
    if (!record_flag(record, "joined")) /* that is an extra record, and answers none */
        output_queue_confirm(&dispatch->merge.queue);
}

static void take_from_alerts(void *dispatch, json_t *record)
{
    enqueue(output_of(dispatch, CONFIG_SCREEN), record);
}

/* The outputs save their own faults, but that fails if the disk is the fault. */
static void take_from_sink(void *dispatch, json_t *record)
{
    enqueue(output_of(dispatch, CONFIG_ALERTS), record);
    enqueue(output_of(dispatch, CONFIG_SCREEN), record);
}

/* nvx-store also copies its input to its output. */
static void take_from_store(void *dispatch, json_t *record)
{
    if (record_is(record, "status") && record_text_is(record, "part", "archive"))
        take_from_sink(dispatch, record);
}

static void add_status(struct dispatch *dispatch, json_t *record)
{
    struct output *store = output_of(dispatch, CONFIG_STORE),
                  *alerts = output_of(dispatch, CONFIG_ALERTS);
    bool has_viewer = lock_file_is_held(dispatch->plan->state, LOCK_FILE_WATCH);
    enum throttle_result result =
        throttle_check(&dispatch->throttle, record, dispatch->now, has_viewer);
    if (result == THROTTLE_FAULT) {
        enqueue(store, record);
        enqueue(alerts, record);
        enqueue(output_of(dispatch, CONFIG_SCREEN), record);
    } else if (result == THROTTLE_ROUTINE &&
               output_queue_length(&store->queue) < PLAN_MAX_INPUTS * 2) {
        enqueue(store, record);
    }
}

void dispatch_add(struct dispatch *dispatch, json_t *record)
{
    struct message message;
    if (record_is(record, "status")) {
        add_status(dispatch, record);
    } else if (record_is(record, "soft") ||
               (record_is(record, "message") && !message_read(&message, record, 0))) {
        enqueue(&dispatch->merge, record);
    } else if (record_is(record, "fragment")) {
        const struct config_section *sections = dispatch->plan->config->sections;
        for (size_t i = 0; i < PLAN_OUTPUTS; i++)
            if (PLAN_FIRST_OUTPUT + i == CONFIG_STORE || /* for the heard log */
                config_flag(&sections[PLAN_FIRST_OUTPUT + i], "fragments"))
                enqueue(&dispatch->outputs[i], record);
    } else {
        enqueue_for_all(dispatch, record);
    }
}

static void set_fault(struct dispatch *dispatch, struct output *output, const char *detail)
{
    json_t *record = records_status("general", output->queue.supervisor.name, 0, detail);
    add_status(dispatch, record);
    json_decref(record);
    output->faulty = detail != NULL;
}

/* False once the output is closed. */
static bool step_output(struct dispatch *dispatch, struct output *output, struct event_loop *loop,
                        bool closing)
{
    const struct supervisor *supervisor = &output->queue.supervisor;
    if (!output->used)
        return false;
    if (output_queue_step(&output->queue, loop, closing)) {
        if (output == output_of(dispatch, CONFIG_SCREEN) && !supervisor->failed &&
            poll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, 0) > 0)
            dispatch->stdout_closed = output->queue.closed = true;
        else
            set_fault(dispatch, output, supervisor->cause);
    }
    /* A pipeline that hangs after each start has not recovered until it has read its queue. */
    if (output->faulty && supervisor->in >= 0 && loop->now > supervisor->started + RECOVERED_S &&
        output_queue_length(&output->queue) == 0)
        set_fault(dispatch, output, NULL);
    return supervisor->running || !output->queue.closed;
}

/* A message must not wait for an nvx-merge that keeps failing. */
static void bypass_merge(struct dispatch *dispatch)
{
    struct output_queue *merge = &dispatch->merge.queue;
    if (merge->supervisor.running || merge->supervisor.failures < 2)
        return;
    for (json_t *record; (record = output_queue_pop(merge)); json_decref(record))
        if (!record_is(record, "soft"))
            enqueue_for_all(dispatch, record);
}

bool dispatch_step(struct dispatch *dispatch, struct event_loop *loop, bool closing)
{
    dispatch->now = loop->now;
    bool merging = step_output(dispatch, &dispatch->merge, loop, closing), busy = merging;
    bypass_merge(dispatch);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        busy |= step_output(dispatch, &dispatch->outputs[i], loop, closing && !merging);
    return busy;
}

bool dispatch_stdout_closed(const struct dispatch *dispatch)
{
    return dispatch->stdout_closed;
}

/* A fault from an earlier run would never end if its part is no longer configured. */
static void clear_old_faults(const struct plan *plan, struct state *state)
{
    status_forget(state, "receiver");
    status_forget(state, "port");
    status_set_fault(state, "general", "merge", 0, NULL);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        status_set_fault(state, "general", config_kind_names[plan->outputs[i].kind], 0, NULL);
    if (!plan->config->sections[CONFIG_PRINTER].present)
        status_set_fault(state, "printer", NULL, 0, NULL);
    static const char *const alert_outputs[] = {"sounder", "command"};
    for (size_t i = 0; i < COUNT(alert_outputs); i++)
        if (!config_text(&plan->config->sections[CONFIG_ALERTS], alert_outputs[i]))
            status_set_fault(state, "general", alert_outputs[i], 0, NULL);
}

/* When a dead bridge port is replaced in the configuration, the new one gets its messages. */
static void follow_bridge_port(const struct plan *plan, struct state *state)
{
    const char *text = config_text(&plan->config->sections[CONFIG_BRIDGE], "port");
    struct port_name port;
    if (!text || port_name_parse(&port, text))
        return;
    json_t *before = settings_get(state, "receive.bridge_port"), *now = json_string(port.place);
    if (!json_equal(before, now) &&
        (!json_is_string(before) || outbox_move(state, json_string_value(before), port.place)))
        settings_set(state, "receive.bridge_port", now);
    json_decref(before);
    json_decref(now);
}

static void note_letters(const char *output, double khz, const char *what, uint32_t chosen)
{
    char letters[LETTERS_SIZE];
    if (chosen != LETTERS_ALL)
        event_loop_note("%.10g kHz: the %s excludes %s %s", khz, output, what,
                        mask_format_letters(LETTERS_ALL & ~chosen, letters));
}

/* A message that a choice drops leaves no other trace on the screen. */
static void note_exclusions(const struct plan *plan, struct state *state)
{
    static const enum config_kind kinds[MASK_PORTS] = {CONFIG_STORE, CONFIG_PRINTER, CONFIG_BRIDGE};
    for (size_t i = 0; i < plan->input_count; i++) {
        double khz = plan->inputs[i].khz;
        for (enum mask_port port = 0; port < MASK_PORTS && khz > 0; port++) {
            if (port != MASK_STORE && !plan->config->sections[kinds[port]].present)
                continue;
            struct mask mask = choices_in_force(state, port, khz, NULL).mask;
            note_letters(config_kind_names[kinds[port]], khz, "stations", mask.stations);
            note_letters(config_kind_names[kinds[port]], khz, "subjects", mask.subjects);
        }
    }
}

static void prepare_state(const struct plan *plan)
{
    struct state *state = state_open(plan->state);
    if (state_ready(state)) {
        clear_old_faults(plan, state);
        follow_bridge_port(plan, state);
        config_overrides_publish(state, plan->config);
        note_exclusions(plan, state);
    }
    state_close(state);
}

static void open_output(struct dispatch *dispatch, struct plan_output *planned, double timeout_s)
{
    struct output *output = output_of(dispatch, planned->kind);
    bool is_screen = planned->kind == CONFIG_SCREEN;
    output_queue_init(&output->queue, &planned->pipeline, config_kind_names[planned->kind],
                      timeout_s, is_screen ? STDOUT_FILENO : SUPERVISOR_PIPE);
    output->used = planned->pipeline.count > 0;
    output->queue.may_block = is_screen;
    output->queue.supervisor.outlives_input = planned->outlives_input;
    output->queue.supervisor.take = planned->kind == CONFIG_STORE    ? take_from_store
                                    : planned->kind == CONFIG_ALERTS ? take_from_alerts
                                                                     : take_from_sink;
    output->queue.supervisor.context = dispatch;
    if (output->used)
        output_queue_load(&output->queue, dispatch->plan->state);
}

struct dispatch *dispatch_open(struct plan *plan, double timeout_s)
{
    struct dispatch *dispatch = cli_allocated(calloc(1, sizeof *dispatch));
    struct output_queue *merge = &dispatch->merge.queue;
    dispatch->plan = plan;
    prepare_state(plan);
    output_queue_init(merge, &plan->merge, "merge", timeout_s, SUPERVISOR_PIPE);
    dispatch->merge.used = merge->answers = true;
    merge->supervisor.take = take_merged;
    merge->supervisor.context = dispatch;
    output_queue_load(merge, plan->state);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        open_output(dispatch, &plan->outputs[i], timeout_s);
    return dispatch;
}

static void close_output(struct output *output)
{
    const char *name = output->queue.supervisor.name;
    bool kept = spool_works(&output->queue.spool);
    supervisor_destroy(&output->queue.supervisor);
    size_t lost = output_queue_free(&output->queue);
    if (lost > 0)
        cli_error("%s: messages not delivered: %zu%s", name, lost,
                  kept ? "; they are kept for the next run" : "");
}

void dispatch_close(struct dispatch *dispatch)
{
    /* A screen that was not being read has not failed, and its messages are not shown later. */
    struct output *screen = output_of(dispatch, CONFIG_SCREEN);
    if (dispatch->stdout_closed || !screen->faulty)
        output_queue_clear(&screen->queue);
    close_output(&dispatch->merge);
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        close_output(&dispatch->outputs[i]);
    throttle_free(&dispatch->throttle);
    free(dispatch);
}
