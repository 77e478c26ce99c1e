#include "signal/lock_control.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>

enum { BACKOFFS = 8 };

/* All in seconds, and chosen values that tests/demod.bats and tests/channel/sweep check. */
static const double FADED = 1.2;        /* absent for so long, a signal may have ended */
static const double GONE = 10;          /* absent for so long, it has ended */
static const double SEARCH_EVERY = 0.8; /* with no signal */
static const double CHECK_EVERY = 3;    /* with a signal whose lock may be wrong */
static const double TRIAL_LENGTH = 6.5; /* the 5 s that acquisition reads, and filter settling */
static const double MIN_AGE = 3;        /* a weak candidate must last so long to be tried */
static const double HEAD_START = 4;     /* the tracker waits so long for the search after a fade */
static const double LEAD_IN = 0.4;      /* replayed before the estimated start of a signal */
/* Exponential back-off for a candidate that failed: each delay is GROWTH times the last + STEP. */
static const double BACKOFF_GROWTH = 1.3, BACKOFF_STEP = 0.15, MAX_BACKOFF = 4.5;

/* Chosen: candidates within the first are one signal; the second is searched round a lock. */
static const double SAME_PLACE_HZ = 40, NEAR_HZ = 220;

/* A candidate that failed, and when it is worth trying again. */
struct backoff {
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
    struct backoff backoffs[BACKOFFS];

    double searched;
    bool flushing; /* no more samples are coming for now */
    bool locked;
    enum downmix downmix;
    struct tracker tracker;
    double read_until;  /* a broadcast was read up to here, so none is played back from earlier */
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

static double seconds_absent(const struct lock_control *control)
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
    return control->locked && seconds_absent(control) < FADED ? &control->tracker : NULL;
}

static void drop_lock(struct lock_control *control)
{
    control->locked = false;
    control->sink.lost(control->sink.context);
}

/* The search gets to look first at what may be another station. */
static bool should_wait(const struct lock_control *control)
{
    return in_doubt(control) && now(control) - control->tracker.sync.start < HEAD_START &&
           !control->flushing;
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
            control->read_until = fmax(control->read_until, tracker->fitted);
        if (in_doubt(control))
            control->faded_until = tracker->sync.start;
        if (seconds_absent(control) >= GONE)
            drop_lock(control);
    }
}

/* The entry for this candidate, which may be a new one in place of the oldest. */
static struct backoff *find_backoff(struct lock_control *control, struct candidate candidate)
{
    struct backoff *oldest = control->backoffs;
    for (struct backoff *each = control->backoffs; each < control->backoffs + BACKOFFS; each++) {
        if (each->downmix == candidate.downmix && each->retry + MAX_BACKOFF > now(control) &&
            fabs(each->centre_hz - candidate.centre_hz) < SAME_PLACE_HZ)
            return each;
        oldest = each->retry < oldest->retry ? each : oldest;
    }
    *oldest = (struct backoff){.centre_hz = candidate.centre_hz,
                               .first = now(control),
                               .retry = now(control),
                               .downmix = candidate.downmix};
    return oldest;
}

static bool just_faded(const struct lock_control *control)
{
    return control->faded_until > 0 && now(control) - control->faded_until < TRIAL_LENGTH;
}

static void take_lock(struct lock_control *control, struct candidate candidate,
                      const struct lock *lock, bool same_place)
{
    candidate.centre_hz = lock->sync.centre_hz;
    control->downmix = candidate.downmix;
    channel_open(control->channel, candidate, 0);
    if (same_place) {
        /* It may well be the same station, so the bits go on without a break. */
        tracker_start(&control->tracker, lock, control->tracker.sync.start - 0.005);
    } else {
        if (control->locked)
            drop_lock(control);
        double earliest = fmax(control->read_until, channel_begin(control->channel));
        double onset = acquire_onset(&control->window, control->channel, lock, earliest);
        tracker_start(&control->tracker, lock, fmax(onset - LEAD_IN, earliest));
        control->sink.found(control->sink.context, candidate.downmix);
    }
    control->locked = true;
    control->faded_until = 0;
    track(control);
}

static bool try_candidate(struct lock_control *control, struct candidate candidate)
{
    struct backoff *backoff = find_backoff(control, candidate);
    /* Noise produces weak candidates all the time, but none that lasts. */
    bool just_appeared = now(control) - backoff->first < MIN_AGE && !control->flushing;
    if ((backoff->retry > now(control) && !control->flushing) ||
        (just_appeared && !candidate.clear))
        return false;
    const struct tracker *tracker = &control->tracker;
    struct lock lock, current_lock = {.sync = tracker->sync, .phase_model = tracker->phase_model};
    bool same_place = control->locked && candidate.downmix == control->downmix &&
                      fabs(candidate.centre_hz - tracker->sync.centre_hz) < SAME_PLACE_HZ;
    struct acquire_request request = {
        candidate.centre_hz, control->locked && !in_doubt(control) ? 0 : control->read_until,
        just_appeared, same_place ? &current_lock : NULL};
    channel_open(control->trial, candidate, now(control) - TRIAL_LENGTH);
    if (acquire(&control->window, control->trial, &request, &lock) &&
        (same_place || !lock_control_tracker(control) || lock.pattern.kind == PATTERN_BROADCAST)) {
        take_lock(control, candidate, &lock, same_place);
        return true;
    }
    backoff->retry = now(control) + backoff->wait;
    backoff->wait = fmin(BACKOFF_GROWTH * backoff->wait + BACKOFF_STEP, MAX_BACKOFF);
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
        if (try_candidate(control, found[i]))
            return;
    }
}

/*
 * Searches near the lock. The next station may start a few Hz away, where the tracker demodulates
 * it badly; and a noisy phase model may mean that the bit clock is wrong.
 */
static void search_near_lock(struct lock_control *control)
{
    double centre_hz = control->tracker.sync.centre_hz;
    struct search_range near = {control->downmix, centre_hz - NEAR_HZ, centre_hz + NEAR_HZ};
    struct candidate found[SEARCH_MAX_CANDIDATES];
    if (search_band(control->periodogram, near, found, 0) > 0)
        try_candidate(control, found[0]);
}

void lock_control_set_flushing(struct lock_control *control, bool flushing)
{
    control->flushing = flushing;
    if (flushing && !lock_control_tracker(control))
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
        search_near_lock(control);
    else
        return;
    control->searched = now(control);
}
