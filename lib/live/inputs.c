#include "live/inputs.h"

#include "cli/error.h"
#include "cli/records.h"
#include "live/sample_fanout.h"
#include "message/message.h"
#include "safetynet/egc_choice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { NICE_STEP = 5 }; /* added to the nice value of every receiver except 518 kHz */
static const double WORKING_AFTER_S = 2;

struct live_input {
    struct inputs *all;
    const struct plan_input *plan;
    struct supervisor supervisor;
    double due; /* when its next status record is expected */
    bool has_worked, works, is_niced, finished;
};

struct inputs {
    const struct plan *plan;
    struct inputs_options options;
    struct fanout fanouts[PLAN_MAX_FANOUTS];
    struct live_input list[PLAN_MAX_INPUTS];
    double now;
    bool stopping, failed;
};

static void forward(struct live_input *input, json_t *record)
{
    const struct inputs_options *options = &input->all->options;
    options->take(options->context, input->plan, record);
}

/* A run that fails at once still ends with a "no fault" record, which must not clear the alert. */
static bool take_status(struct live_input *input, json_t *status)
{
    const struct plan_input *plan = input->plan;
    double now = input->all->now;
    if (record_number(status, "khz", 0) != plan->khz) /* the status of its rig */
        return true;
    if (plan->name)
        record_set_text(status, "name", plan->name);
    /* A sound card or UDP port recovers by itself, but a stalled command must be restarted. */
    if (!record_text_is(status, "state", "stalled") || config_text(plan->section, "device") ||
        config_text(plan->section, "udp"))
        input->due = now + (plan->khz > 0 ? 0 : EGC_REPORT_EVERY_S);
    input->works |= plan->khz > 0 ? record_number(status, "position_s", 0) >= 1
                                  : input->supervisor.failures == 0 ||
                                        now > input->supervisor.started + WORKING_AFTER_S;
    input->has_worked |= input->works;
    return input->works || record_flag(status, "fault");
}

static void take_record(void *context, json_t *record)
{
    if (!record_is(record, "status") || take_status(context, record))
        forward(context, record);
}

static void report_end(struct live_input *input, const struct supervisor *supervisor, bool is_last)
{
    struct inputs *all = input->all;
    const struct plan_input *plan = input->plan;
    bool given_up = all->options.gives_up && !input->has_worked;
    input->finished |= is_last || given_up;
    if (all->stopping || (is_last && !supervisor->failed))
        return;
    all->failed |= input->finished;
    json_t *status = records_status("receiver", plan->name, plan->khz, supervisor->cause);
    record_set_text(status, "state", "stalled");
    forward(input, status);
    json_decref(status);
}

static void lower_priority(struct live_input *input)
{
    const struct pipeline *pipeline = input->supervisor.pipeline;
    if (input->is_niced || input->plan->khz == KHZ_INTERNATIONAL ||
        input->all->plan->inputs[0].khz != KHZ_INTERNATIONAL)
        return;
    for (size_t i = 0; i < pipeline->count; i++)
        setpriority(PRIO_PGRP, (id_t)pipeline->stages[i].pid,
                    getpriority(PRIO_PROCESS, 0) + NICE_STEP);
    input->is_niced = true;
}

/* nvx-egc writes no status until a packet arrives or its silence timeout expires. */
static double first_status_s(const struct plan_input *plan)
{
    if (plan->khz > 0)
        return 0;
    double silence_s = config_number(plan->section, "silence", EGC_DEFAULT_SILENCE_S);
    return silence_s > 0 ? silence_s : INFINITY;
}

static void step_unshared(struct live_input *input, struct event_loop *loop)
{
    struct supervisor *supervisor = &input->supervisor;
    if (input->all->stopping) {
        supervisor_finish(supervisor, loop);
        input->finished = true;
    } else if (!input->finished && supervisor_may_start(supervisor, loop)) {
        supervisor_start(supervisor, loop, SUPERVISOR_NULL, SUPERVISOR_PIPE);
        input->due = loop->now + first_status_s(input->plan);
    } else if (!input->plan->finite && loop->now > input->due + supervisor->timeout_s) {
        supervisor_kill(supervisor);
    }
}

static void step_input(struct live_input *input, struct event_loop *loop)
{
    struct supervisor *supervisor = &input->supervisor;
    bool shared = input->plan->fanout >= 0;
    if (supervisor_step(supervisor, loop)) {
        const struct fanout *fanout = shared ? &input->all->fanouts[input->plan->fanout] : NULL;
        bool source_ended =
            shared && supervisor->finishing && (!supervisor->failed || fanout->supervisor.failed);
        report_end(input, source_ended ? &fanout->supervisor : supervisor,
                   shared ? fanout->finished : input->plan->finite);
        input->works = input->is_niced = false;
        if (input->finished)
            supervisor->retry_at = INFINITY;
    }
    if (!shared)
        step_unshared(input, loop);
    if (supervisor->running)
        lower_priority(input);
}

static void step_fanout(struct inputs *all, size_t number, struct event_loop *loop)
{
    struct fanout *fanout = &all->fanouts[number];
    bool wanted = false;
    for (size_t i = 0; i < all->plan->input_count; i++)
        wanted |= all->plan->inputs[i].fanout == (int)number && !all->list[i].finished;
    bool ended = fanout_step(fanout, loop, all->stopping || !wanted);
    for (size_t i = 0; i < all->plan->input_count; i++) {
        struct live_input *input = &all->list[i];
        if (input->plan->fanout != (int)number || input->supervisor.running)
            continue;
        bool own_fault = input->supervisor.failed && !fanout->supervisor.failed && fanout->finished;
        if (ended && !input->finished)
            report_end(input, own_fault ? &input->supervisor : &fanout->supervisor,
                       fanout->finished);
        input->finished |= fanout->finished;
    }
}

bool inputs_step(struct inputs *all, struct event_loop *loop, bool stopping)
{
    bool busy = false;
    all->now = loop->now;
    all->stopping = stopping;
    for (size_t i = 0; i < all->plan->fanout_count; i++) {
        step_fanout(all, i, loop);
        busy |= !all->fanouts[i].finished;
    }
    for (size_t i = 0; i < all->plan->input_count; i++) {
        step_input(&all->list[i], loop);
        busy |= all->list[i].supervisor.running || !all->list[i].finished;
    }
    return busy;
}

struct inputs *inputs_open(struct plan *plan, const struct inputs_options *options)
{
    struct inputs *all = cli_allocated(calloc(1, sizeof *all));
    all->plan = plan;
    all->options = *options;
    for (size_t i = 0; i < plan->fanout_count; i++) {
        fanout_init(&all->fanouts[i], &plan->fanouts[i], "input", options->timeout_s);
        all->fanouts[i].supervisor.quiet = options->quiet;
    }
    for (size_t i = 0; i < plan->input_count; i++) {
        struct live_input *input = &all->list[i];
        struct plan_input *planned = &plan->inputs[i];
        *input = (struct live_input){.all = all, .plan = planned};
        supervisor_init(&input->supervisor, &planned->pipeline, planned->label, options->timeout_s);
        input->supervisor.quiet = options->quiet;
        input->supervisor.take = take_record;
        input->supervisor.context = input;
        if (planned->fanout >= 0)
            fanout_add(&all->fanouts[planned->fanout], &input->supervisor);
    }
    return all;
}

bool inputs_close(struct inputs *all)
{
    bool failed = all->failed;
    for (size_t i = 0; i < all->plan->fanout_count; i++)
        fanout_free(&all->fanouts[i]);
    for (size_t i = 0; i < all->plan->input_count; i++)
        supervisor_destroy(&all->list[i].supervisor);
    free(all);
    return !failed;
}
