#include "signal/watch.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>

enum { REFUSALS = 8 };

/* In seconds. */
static const double FADED = 1.2; /* unheard for so long, a signal may have ended */
static const double GONE = 10;   /* and for so long, it has */
static const double SEARCH_EVERY = 0.8, CHECK_EVERY = 3;
static const double EXAMINED = 6.5, YOUNG = 3, HEAD_START = 4, LEAD_IN = 0.4, LONGEST_WAIT = 4.5;

static const double SAME_PLACE_HZ = 40, NEAR_HZ = 220;

/* A candidate that failed, and when it is worth trying again. */
struct refusal {
    double centre_hz, first, retry, wait;
    enum view view;
};

struct watch {
    const struct history *history;
    struct band *band;
    struct watch_plan plan;
    struct watch_sink sink;
    struct channel *channel, *trial;
    struct window window;
    struct refusal refusals[REFUSALS];

    double searched;
    bool hurry; /* no more samples are coming for now */
    bool locked;
    enum view view;
    struct tracker tracker;
    double taken;       /* a broadcast was read up to here, so none is played back from earlier */
    double faded_until; /* when the signal last came back from a fade */
};

struct watch *watch_create(const struct history *history, struct band *band,
                           const struct watch_plan *plan, struct watch_sink sink)
{
    struct watch *watch = calloc(1, sizeof *watch);
    if (!watch)
        return NULL;
    watch->history = history;
    watch->band = band;
    watch->plan = *plan;
    watch->sink = sink;
    watch->channel = channel_create(history);
    watch->trial = channel_create(history);
    if (!watch->channel || !watch->trial) {
        watch_destroy(watch);
        return NULL;
    }
    return watch;
}

void watch_destroy(struct watch *watch)
{
    if (!watch)
        return;
    channel_destroy(watch->channel);
    channel_destroy(watch->trial);
    free(watch);
}

static double now(const struct watch *watch)
{
    return (double)watch->history->count / watch->history->rate;
}

static double unheard(const struct watch *watch)
{
    return watch->tracker.tuning.start - watch->tracker.heard;
}

/* The signal has been missing or changed for so long that it may be another station's now. */
static bool in_doubt(const struct watch *watch)
{
    return watch->tracker.tuning.start - watch->tracker.fitted >= FADED;
}

const struct tracker *watch_signal(const struct watch *watch)
{
    return watch->locked && unheard(watch) < FADED ? &watch->tracker : NULL;
}

static void let_go(struct watch *watch)
{
    watch->locked = false;
    watch->sink.lost(watch->sink.context);
}

/* The search gets to look first at what may be another station. */
static bool should_wait(const struct watch *watch)
{
    return in_doubt(watch) && now(watch) - watch->tracker.tuning.start < HEAD_START &&
           !watch->hurry;
}

static void track(struct watch *watch)
{
    struct tracker *tracker = &watch->tracker;
    struct bit_block block;
    channel_update(watch->channel, tracker->tuning.centre_hz);
    while (watch->locked && !should_wait(watch) &&
           tracker_step(tracker, &watch->window, watch->channel, &block)) {
        watch->sink.bits(watch->sink.context, &block);
        if (tracker->broadcast_level > 0)
            watch->taken = fmax(watch->taken, tracker->fitted);
        if (in_doubt(watch))
            watch->faded_until = tracker->tuning.start;
        if (unheard(watch) >= GONE)
            let_go(watch);
    }
}

/* The entry for this candidate, which may be a new one in place of the stalest. */
static struct refusal *find_refusal(struct watch *watch, struct candidate candidate)
{
    struct refusal *stalest = watch->refusals;
    for (struct refusal *each = watch->refusals; each < watch->refusals + REFUSALS; each++) {
        if (each->view == candidate.view && each->retry + LONGEST_WAIT > now(watch) &&
            fabs(each->centre_hz - candidate.centre_hz) < SAME_PLACE_HZ)
            return each;
        stalest = each->retry < stalest->retry ? each : stalest;
    }
    *stalest = (struct refusal){.centre_hz = candidate.centre_hz,
                                .first = now(watch),
                                .retry = now(watch),
                                .view = candidate.view};
    return stalest;
}

static bool just_faded(const struct watch *watch)
{
    return watch->faded_until > 0 && now(watch) - watch->faded_until < EXAMINED;
}

static void adopt(struct watch *watch, struct candidate candidate, const struct lock *lock,
                  bool held)
{
    candidate.centre_hz = lock->tuning.centre_hz;
    watch->view = candidate.view;
    channel_open(watch->channel, candidate, 0);
    if (held) {
        /* It may well be the same station, so the bits go on without a break. */
        tracker_start(&watch->tracker, lock, watch->tracker.tuning.start - 0.005);
    } else {
        if (watch->locked)
            let_go(watch);
        double earliest = fmax(watch->taken, channel_begin(watch->channel));
        double onset = acquire_onset(&watch->window, watch->channel, lock, earliest);
        tracker_start(&watch->tracker, lock, fmax(onset - LEAD_IN, earliest));
        watch->sink.found(watch->sink.context, candidate.view);
    }
    watch->locked = true;
    watch->faded_until = 0;
    track(watch);
}

static bool examine(struct watch *watch, struct candidate candidate)
{
    struct refusal *refusal = find_refusal(watch, candidate);
    /* Noise throws up weak candidates all the time, but none that lasts. */
    bool young = now(watch) - refusal->first < YOUNG && !watch->hurry;
    if ((refusal->retry > now(watch) && !watch->hurry) || (young && !candidate.clear))
        return false;
    const struct tracker *tracker = &watch->tracker;
    struct lock lock, holder = {.tuning = tracker->tuning, .wander = tracker->wander};
    bool held = watch->locked && candidate.view == watch->view &&
                fabs(candidate.centre_hz - tracker->tuning.centre_hz) < SAME_PLACE_HZ;
    struct acquire_request request = {candidate.centre_hz,
                                      watch->locked && !in_doubt(watch) ? 0 : watch->taken, young,
                                      held ? &holder : NULL};
    channel_open(watch->trial, candidate, now(watch) - EXAMINED);
    if (acquire(&watch->window, watch->trial, &request, &lock) &&
        (held || !watch_signal(watch) || lock.pattern.kind == PATTERN_PAIRED)) {
        adopt(watch, candidate, &lock, held);
        return true;
    }
    refusal->retry = now(watch) + refusal->wait;
    refusal->wait = fmin(1.3 * refusal->wait + 0.15, LONGEST_WAIT);
    return false;
}

static void search(struct watch *watch)
{
    struct candidate found[SEARCH_MOST];
    int count = 0;
    for (int i = 0; i < watch->plan.range_count; i++)
        count = search_band(watch->band, watch->plan.ranges[i], found, count);
    for (int i = 0; i < count; i++) {
        bool in_audio = fabs(found[i].centre_hz) >= watch->plan.ranges[0].low_hz;
        if (watch->plan.choose_view && in_audio)
            search_choose_view(watch->band, &found[i]);
        if (examine(watch, found[i]))
            return;
    }
}

/*
 * The next station may come on a little off, near enough for the tracker to hear it badly. And a
 * phase that seems to keep no rule may mean that the clock is wrong.
 */
static void check(struct watch *watch)
{
    double centre_hz = watch->tracker.tuning.centre_hz;
    struct search_range near = {watch->view, centre_hz - NEAR_HZ, centre_hz + NEAR_HZ};
    struct candidate found[SEARCH_MOST];
    if (search_band(watch->band, near, found, 0) > 0)
        examine(watch, found[0]);
}

void watch_hurry(struct watch *watch, bool hurry)
{
    watch->hurry = hurry;
    if (hurry && !watch_signal(watch))
        search(watch);
}

void watch_step(struct watch *watch)
{
    if (watch->locked)
        track(watch);
    double since = now(watch) - watch->searched;
    bool plain = watch->tracker.pattern.kind != PATTERN_PAIRED;
    if (watch_signal(watch) ? plain && since >= CHECK_EVERY : since >= SEARCH_EVERY)
        search(watch);
    else if (since >= (just_faded(watch) ? SEARCH_EVERY : CHECK_EVERY) &&
             (just_faded(watch) || watch->tracker.wander >= WANDER_FADING))
        check(watch);
    else
        return;
    watch->searched = now(watch);
}
