#include "signal/lock_control.h"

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
    enum downmix downmix;
};

struct lock_control {
    const struct history *history;
    struct periodogram *periodogram;
    struct search_plan plan;
    struct lock_sink sink;
    struct channel *channel, *trial;
    struct bit_window window;
    struct refusal refusals[REFUSALS];

    double searched;
    bool hurry; /* no more samples are coming for now */
    bool locked;
    enum downmix downmix;
    struct tracker tracker;
    double taken;       /* a broadcast was read up to here, so none is played back from earlier */
    double faded_until; /* when the signal last came back from a fade */
};

struct lock_control *lock_control_create(const struct history *history,
                                         struct periodogram *periodogram,
                                         const struct search_plan *plan, struct lock_sink sink)
{
    struct lock_control *control = calloc(1, sizeof *control);
    if (!control)
        return NULL;
    control->history = history;
    control->periodogram = periodogram;
    control->plan = *plan;
    control->sink = sink;
    control->channel = channel_create(history);
    control->trial = channel_create(history);
    if (!control->channel || !control->trial) {
        lock_control_destroy(control);
        return NULL;
    }
    return control;
}

void lock_control_destroy(struct lock_control *control)
{
    if (!control)
        return;
    channel_destroy(control->channel);
    channel_destroy(control->trial);
    free(control);
}

static double now(const struct lock_control *control)
{
    return (double)control->history->count / control->history->rate;
}

static double unheard(const struct lock_control *control)
{
    return control->tracker.sync.start - control->tracker.heard;
}

/* The signal has been missing or changed for so long that it may be another station's now. */
static bool in_doubt(const struct lock_control *control)
{
    return control->tracker.sync.start - control->tracker.fitted >= FADED;
}

const struct tracker *lock_control_tracker(const struct lock_control *control)
{
    return control->locked && unheard(control) < FADED ? &control->tracker : NULL;
}

static void let_go(struct lock_control *control)
{
    control->locked = false;
    control->sink.lost(control->sink.context);
}

/* The search gets to look first at what may be another station. */
static bool should_wait(const struct lock_control *control)
{
    return in_doubt(control) && now(control) - control->tracker.sync.start < HEAD_START &&
           !control->hurry;
}

static void track(struct lock_control *control)
{
    struct tracker *tracker = &control->tracker;
    struct bit_block block;
    channel_update(control->channel, tracker->sync.centre_hz);
    while (control->locked && !should_wait(control) &&
           tracker_step(tracker, &control->window, control->channel, &block)) {
        control->sink.bits(control->sink.context, &block);
        if (tracker->broadcast_level > 0)
            control->taken = fmax(control->taken, tracker->fitted);
        if (in_doubt(control))
            control->faded_until = tracker->sync.start;
        if (unheard(control) >= GONE)
            let_go(control);
    }
}

/* The entry for this candidate, which may be a new one in place of the stalest. */
static struct refusal *find_refusal(struct lock_control *control, struct candidate candidate)
{
    struct refusal *stalest = control->refusals;
    for (struct refusal *each = control->refusals; each < control->refusals + REFUSALS; each++) {
        if (each->downmix == candidate.downmix && each->retry + LONGEST_WAIT > now(control) &&
            fabs(each->centre_hz - candidate.centre_hz) < SAME_PLACE_HZ)
            return each;
        stalest = each->retry < stalest->retry ? each : stalest;
    }
    *stalest = (struct refusal){.centre_hz = candidate.centre_hz,
                                .first = now(control),
                                .retry = now(control),
                                .downmix = candidate.downmix};
    return stalest;
}

static bool just_faded(const struct lock_control *control)
{
    return control->faded_until > 0 && now(control) - control->faded_until < EXAMINED;
}

static void adopt(struct lock_control *control, struct candidate candidate, const struct lock *lock,
                  bool held)
{
    candidate.centre_hz = lock->sync.centre_hz;
    control->downmix = candidate.downmix;
    channel_open(control->channel, candidate, 0);
    if (held) {
        /* It may well be the same station, so the bits go on without a break. */
        tracker_start(&control->tracker, lock, control->tracker.sync.start - 0.005);
    } else {
        if (control->locked)
            let_go(control);
        double earliest = fmax(control->taken, channel_begin(control->channel));
        double onset = acquire_onset(&control->window, control->channel, lock, earliest);
        tracker_start(&control->tracker, lock, fmax(onset - LEAD_IN, earliest));
        control->sink.found(control->sink.context, candidate.downmix);
    }
    control->locked = true;
    control->faded_until = 0;
    track(control);
}

static bool examine(struct lock_control *control, struct candidate candidate)
{
    struct refusal *refusal = find_refusal(control, candidate);
    /* Noise throws up weak candidates all the time, but none that lasts. */
    bool just_appeared = now(control) - refusal->first < YOUNG && !control->hurry;
    if ((refusal->retry > now(control) && !control->hurry) || (just_appeared && !candidate.clear))
        return false;
    const struct tracker *tracker = &control->tracker;
    struct lock lock, current_lock = {.sync = tracker->sync, .phase_model = tracker->phase_model};
    bool held = control->locked && candidate.downmix == control->downmix &&
                fabs(candidate.centre_hz - tracker->sync.centre_hz) < SAME_PLACE_HZ;
    struct acquire_request request = {candidate.centre_hz,
                                      control->locked && !in_doubt(control) ? 0 : control->taken,
                                      just_appeared, held ? &current_lock : NULL};
    channel_open(control->trial, candidate, now(control) - EXAMINED);
    if (acquire(&control->window, control->trial, &request, &lock) &&
        (held || !lock_control_tracker(control) || lock.pattern.kind == PATTERN_BROADCAST)) {
        adopt(control, candidate, &lock, held);
        return true;
    }
    refusal->retry = now(control) + refusal->wait;
    refusal->wait = fmin(1.3 * refusal->wait + 0.15, LONGEST_WAIT);
    return false;
}

static void search(struct lock_control *control)
{
    struct candidate found[SEARCH_MAX_CANDIDATES];
    int count = 0;
    for (int i = 0; i < control->plan.range_count; i++)
        count = search_band(control->periodogram, control->plan.ranges[i], found, count);
    for (int i = 0; i < count; i++) {
        bool in_audio = fabs(found[i].centre_hz) >= control->plan.ranges[0].low_hz;
        if (control->plan.choose_downmix && in_audio)
            search_choose_downmix(control->periodogram, &found[i]);
        if (examine(control, found[i]))
            return;
    }
}

/*
 * The next station may come on a little off, near enough for the tracker to hear it badly. And a
 * phase that seems to keep no rule may mean that the clock is wrong.
 */
static void check(struct lock_control *control)
{
    double centre_hz = control->tracker.sync.centre_hz;
    struct search_range near = {control->downmix, centre_hz - NEAR_HZ, centre_hz + NEAR_HZ};
    struct candidate found[SEARCH_MAX_CANDIDATES];
    if (search_band(control->periodogram, near, found, 0) > 0)
        examine(control, found[0]);
}

void lock_control_set_flushing(struct lock_control *control, bool hurry)
{
    control->hurry = hurry;
    if (hurry && !lock_control_tracker(control))
        search(control);
}

void lock_control_step(struct lock_control *control)
{
    if (control->locked)
        track(control);
    double since = now(control) - control->searched;
    bool plain = control->tracker.pattern.kind != PATTERN_BROADCAST;
    if (lock_control_tracker(control) ? plain && since >= CHECK_EVERY : since >= SEARCH_EVERY)
        search(control);
    else if (since >= (just_faded(control) ? SEARCH_EVERY : CHECK_EVERY) &&
             (just_faded(control) || control->tracker.phase_model >= PHASE_FADING))
        check(control);
    else
        return;
    control->searched = now(control);
}
