#include "live/inputs.h"

#include "cli/error.h"
#include "db/status.h"
#include "live/sample_fanout.h"
#include "message/message.h"
#include "safetynet/egc_choice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { YIELD = 5 }; /* steps of niceness by which the others give way to 518 kHz */
static const double PROVEN_S = 2;

struct listener {
    struct listeners *all;
    const struct plan_input *plan;
    struct supervisor supervisor;
    double due; /* its next status */
    bool has_worked, works, yields, over;
};

struct listeners {
    const struct plan *plan;
    struct reception_request request;
    struct feed feeds[PLAN_MAX_FEEDS];
    struct listener listeners[PLAN_MAX_INPUTS];
    double now;
    bool stopping, failed;
};

static void hand_on(struct listener *listener, json_t *record)
{
    const struct reception_request *request = &listener->all->request;
    request->take(request->context, listener->plan, record);
}

/* A run that fails at once still signs off with "no fault", which must not clear the alarm. */
static bool take_status(struct listener *listener, json_t *status)
{
    const struct plan_input *plan = listener->plan;
    double now = listener->all->now;
    if (record_number(status, "khz", 0) != plan->khz) /* that of its rig */
        return true;
    if (plan->name)
        record_set_text(status, "name", plan->name);
    /* A card or a UDP port comes back by itself, but only we can start a command again. */
    if (!record_says(status, "state", "stalled") || setup_text(plan->section, "device") ||
        setup_text(plan->section, "udp"))
        listener->due = now + (plan->khz > 0 ? 0 : EGC_REPORT_EVERY_S);
    listener->works |= plan->khz > 0 ? record_number(status, "position_s", 0) >= 1
                                     : listener->supervisor.failures == 0 ||
                                           now > listener->supervisor.started + PROVEN_S;
    listener->has_worked |= listener->works;
    return listener->works || record_flag(status, "fault");
}

static void take_record(void *context, json_t *record)
{
    if (!record_is(record, "status") || take_status(context, record))
        hand_on(context, record);
}

static void report_end(struct listener *listener, const struct supervisor *supervisor, bool is_last)
{
    struct listeners *all = listener->all;
    const struct plan_input *plan = listener->plan;
    bool given_up = all->request.gives_up && !listener->has_worked;
    listener->over |= is_last || given_up;
    if (all->stopping || (is_last && !supervisor->failed))
        return;
    all->failed |= listener->over;
    json_t *status = status_record("receiver", plan->name, plan->khz, supervisor->cause);
    record_set_text(status, "state", "stalled");
    hand_on(listener, status);
    json_decref(status);
}

static void yield_to_international(struct listener *listener)
{
    const struct pipeline *pipeline = listener->supervisor.pipeline;
    if (listener->yields || listener->plan->khz == KHZ_INTERNATIONAL ||
        listener->all->plan->inputs[0].khz != KHZ_INTERNATIONAL)
        return;
    for (size_t i = 0; i < pipeline->count; i++)
        setpriority(PRIO_PGRP, (id_t)pipeline->stages[i].pid, getpriority(PRIO_PROCESS, 0) + YIELD);
    listener->yields = true;
}

/* nvx-egc says nothing until a packet comes, or until it has waited too long for one. */
static double first_status_s(const struct plan_input *plan)
{
    if (plan->khz > 0)
        return 0;
    double silence_s = setup_number(plan->section, "silence", EGC_DEFAULT_SILENCE_S);
    return silence_s > 0 ? silence_s : INFINITY;
}

static void tend_unfed(struct listener *listener, struct turn *turn)
{
    struct supervisor *supervisor = &listener->supervisor;
    if (listener->all->stopping) {
        supervisor_finish(supervisor, turn);
        listener->over = true;
    } else if (!listener->over && supervisor_is_due(supervisor, turn)) {
        supervisor_start(supervisor, turn, SUPERVISOR_NULL, SUPERVISOR_PIPE);
        listener->due = turn->now + first_status_s(listener->plan);
    } else if (!listener->plan->finite && turn->now > listener->due + supervisor->patience_s) {
        supervisor_kill(supervisor);
    }
}

static void tend_listener(struct listener *listener, struct turn *turn)
{
    struct supervisor *supervisor = &listener->supervisor;
    bool fed = listener->plan->feed >= 0;
    if (supervisor_tend(supervisor, turn)) {
        const struct feed *feed = fed ? &listener->all->feeds[listener->plan->feed] : NULL;
        bool for_feed =
            fed && supervisor->finishing && (!supervisor->failed || feed->supervisor.failed);
        report_end(listener, for_feed ? &feed->supervisor : supervisor,
                   fed ? feed->over : listener->plan->finite);
        listener->works = listener->yields = false;
        if (listener->over)
            supervisor->retry_at = INFINITY;
    }
    if (!fed)
        tend_unfed(listener, turn);
    if (supervisor->running)
        yield_to_international(listener);
}

static void tend_feed(struct listeners *all, size_t number, struct turn *turn)
{
    struct feed *feed = &all->feeds[number];
    bool wanted = false;
    for (size_t i = 0; i < all->plan->input_count; i++)
        wanted |= all->plan->inputs[i].feed == (int)number && !all->listeners[i].over;
    bool ended = feed_tend(feed, turn, all->stopping || !wanted);
    for (size_t i = 0; i < all->plan->input_count; i++) {
        struct listener *listener = &all->listeners[i];
        if (listener->plan->feed != (int)number || listener->supervisor.running)
            continue;
        bool own_fault = listener->supervisor.failed && !feed->supervisor.failed && feed->over;
        if (ended && !listener->over)
            report_end(listener, own_fault ? &listener->supervisor : &feed->supervisor, feed->over);
        listener->over |= feed->over;
    }
}

bool reception_tend(struct listeners *all, struct turn *turn, bool stopping)
{
    bool busy = false;
    all->now = turn->now;
    all->stopping = stopping;
    for (size_t i = 0; i < all->plan->feed_count; i++) {
        tend_feed(all, i, turn);
        busy |= !all->feeds[i].over;
    }
    for (size_t i = 0; i < all->plan->input_count; i++) {
        tend_listener(&all->listeners[i], turn);
        busy |= all->listeners[i].supervisor.running || !all->listeners[i].over;
    }
    return busy;
}

struct listeners *reception_open(struct plan *plan, const struct reception_request *request)
{
    struct listeners *all = cli_allocated(calloc(1, sizeof *all));
    all->plan = plan;
    all->request = *request;
    for (size_t i = 0; i < plan->feed_count; i++) {
        feed_init(&all->feeds[i], &plan->feeds[i], "input", request->patience_s);
        all->feeds[i].supervisor.silent = request->silent;
    }
    for (size_t i = 0; i < plan->input_count; i++) {
        struct listener *listener = &all->listeners[i];
        struct plan_input *input = &plan->inputs[i];
        *listener = (struct listener){.all = all, .plan = input};
        supervisor_init(&listener->supervisor, &input->pipeline, input->label, request->patience_s);
        listener->supervisor.silent = request->silent;
        listener->supervisor.take = take_record;
        listener->supervisor.context = listener;
        if (input->feed >= 0)
            feed_add(&all->feeds[input->feed], &listener->supervisor);
    }
    return all;
}

bool reception_close(struct listeners *all)
{
    bool failed = all->failed;
    for (size_t i = 0; i < all->plan->feed_count; i++)
        feed_free(&all->feeds[i]);
    for (size_t i = 0; i < all->plan->input_count; i++)
        supervisor_abandon(&all->listeners[i].supervisor);
    free(all);
    return !failed;
}
