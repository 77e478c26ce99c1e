#include "signal/lock_control.h"

#include "base/util.h"
#include "signal/residual.h"
#include "signal/scout.h"
#include "signal/separation.h"

#include <math.h>
#include <stdlib.h>

enum { BACKOFFS = 2 * SEARCH_MAX_CANDIDATES };

/* All in seconds, and chosen values that tests/demod.bats and tests/channel/sweep check. */
static const double GONE = 10;          /* absent for so long, it has ended */
static const double INTERRUPTED = 0.2;  /* and for so long, the radio may have been retuned */
static const double SEARCH_EVERY = 0.8; /* with no signal */
static const double CHECK_EVERY = 3;    /* with a signal whose lock may be wrong */
static const double SEARCH_RESIDUAL_EVERY = 3; /* for more signals */
static const double TRIAL_LENGTH = 6.5; /* the 5 s that acquisition reads, and filter settling */
static const double MIN_AGE = 3;        /* a weak candidate must last so long to be tried */
static const double HEAD_START = 4;     /* the tracker waits so long for the search after a fade */
static const double RISE_WAIT = 5;      /* and so long after a rise in power */
static const double LEAD_IN = 0.4;      /* replayed before the estimated start of a signal */
/* Exponential back-off for a candidate that failed: each delay is GROWTH times the last + STEP. */
static const double BACKOFF_GROWTH = 1.3, BACKOFF_STEP = 0.15, MAX_BACKOFF = 4.5;

/* Chosen: candidates within the first are one signal; the second is searched round a lock. */
static const double SAME_PLACE_HZ = 40, NEAR_HZ = 220;
/* Chosen limits for a retuned signal: in bits, as a share of the bit rate, and in seconds. */
static const double SAME_TIMING = 0.2, SAME_RATE = 0.001, SAME_MOMENT = 0.6;
static const double STEADY_SNR_DB =
    4; /* chosen: above it, noise alone seldom interrupts a signal */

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
    struct channel *trial;
    struct scout *scout;
    struct bit_window window;
    struct backoff backoffs[BACKOFFS], residual_backoffs[BACKOFFS];
    struct residual *residual; /* NULL with only one track */
    struct tracks tracks;

    double searched, searched_residual;
    bool flushing; /* no more samples are coming for now */
};

static bool create_tracks(struct lock_control *control, bool all)
{
    control->tracks.count = all ? LOCK_MAX_SIGNALS : 1;
    for (int i = 0; i < control->tracks.count; i++) {
        struct track *track = &control->tracks.each[i];
        track->all = &control->tracks;
        track->channel = channel_create(control->history);
        if (track->channel && all) {
            track->replica = replica_create(channel_rate(track->channel));
            separation_attach(track->channel, track);
        }
        if (!track->channel || (all && !track->replica))
            return false;
    }
    control->residual = all ? residual_create(control->history) : NULL;
    return control->residual || !all;
}

struct lock_control *lock_control_create(const struct history *history,
                                         struct periodogram *periodogram,
                                         const struct search_plan *plan, bool all,
                                         struct lock_sink sink)
{
    struct lock_control *control = calloc(1, sizeof *control);
    if (!control)
        return NULL;
    control->history = history;
    control->periodogram = periodogram;
    control->plan = *plan;
    control->sink = sink;
    control->trial = channel_create(history);
    control->scout = scout_create(history, periodogram);
    if (!control->trial || !control->scout || !create_tracks(control, all)) {
        lock_control_destroy(control);
        return NULL;
    }
    return control;
}

void lock_control_destroy(struct lock_control *control)
{
    if (!control)
        return;
    for (int i = 0; i < control->tracks.count; i++) {
        channel_destroy(control->tracks.each[i].channel);
        replica_destroy(control->tracks.each[i].replica);
    }
    residual_destroy(control->residual);
    scout_destroy(control->scout);
    channel_destroy(control->trial);
    free(control);
}

static double now(const struct lock_control *control)
{
    return (double)control->history->count / control->history->rate;
}

static bool is_present(const struct track *track)
{
    return track->locked && tracker_is_present(&track->tracker);
}

/* The signal has been missing or changed for so long that it may be another station's now. */
static bool in_doubt(const struct track *track)
{
    return track->tracker.sync.start - track->tracker.fitted >= TRACKER_FADED;
}

/* Bits that are read now would be lost, if the search finds the same signal on other tones. */
static bool is_interrupted(const struct track *track)
{
    const struct tracker *tracker = &track->tracker;
    return in_doubt(track) ||
           (tracker->broadcast_level > 0 && tracker->sync.start - tracker->fitted >= INTERRUPTED);
}

static bool is_briefly_interrupted(const struct track *track)
{
    return track->locked && is_interrupted(track) && !in_doubt(track);
}

static bool ranks_above(const struct track *track, const struct track *other)
{
    if (is_present(track) && is_present(other))
        return track->usual_power > other->usual_power;
    return !is_present(other) && (!other->locked || track->tracker.heard > other->tracker.heard);
}

/* The strongest signal that is present; else the one that was present last; else the first. */
static int main_signal(const struct tracks *tracks)
{
    int best = 0;
    for (int i = 1; i < tracks->count; i++)
        if (tracks->each[i].locked && ranks_above(&tracks->each[i], &tracks->each[best]))
            best = i;
    return best;
}

const struct tracker *lock_control_tracker(const struct lock_control *control)
{
    const struct track *track = &control->tracks.each[main_signal(&control->tracks)];
    return is_present(track) ? &track->tracker : NULL;
}

static void drop_lock(struct lock_control *control, struct track *track)
{
    track->locked = false;
    control->sink.lost(control->sink.context, (int)(track - control->tracks.each));
}

/*
 * Overlapping signals move in step, the earliest first. Where there may be another station, the
 * search gets to look first.
 */
static bool may_advance(const struct lock_control *control, const struct track *track)
{
    const struct tracker *tracker = &track->tracker;
    bool alone = true;
    if (!track->locked || track->covered || !tracker_is_ready(tracker, track->channel))
        return false;
    for (int i = 0; i < control->tracks.count; i++) {
        const struct track *other = &control->tracks.each[i];
        if (!separation_overlap(track, other))
            continue;
        if (other->tracker.sync.start < tracker->sync.start ||
            !tracker_is_ready(tracker, other->channel))
            return false;
        alone = false;
    }
    return !alone || !is_interrupted(track) || now(control) - tracker->sync.start >= HEAD_START ||
           control->flushing;
}

/* A sudden rise in power may be a stronger station, which would capture the tracker. */
static bool may_be_covered(const struct track *track, const struct bit_window *window)
{
    for (int i = 0; i < track->all->count; i++)
        if (separation_overlap(track, &track->all->each[i]) && is_present(&track->all->each[i]))
            return false; /* a fault in its replica would look the same */
    return track->tracker.pattern.kind == PATTERN_BROADCAST && !in_doubt(track) &&
           track->tracker.sync.start > track->examined_until &&
           levels_detect_rise(&track->tracker.levels, window->bits, window->count);
}

static void advance(struct lock_control *control, struct track *track)
{
    struct tracker tracker = separation_decode(&control->tracks, track, &control->window);
    track->covered =
        track->replica && !control->flushing && may_be_covered(track, &control->window);
    if (track->covered)
        return;
    struct bit_block block = tracker_advance(&tracker, &control->window);
    track->tracker = tracker;
    if (track->replica)
        separation_commit(track, &control->window, block.count);
    block.signal = (int)(track - control->tracks.each);
    control->sink.bits(control->sink.context, &block);
    if (tracker.broadcast_level > 0)
        track->read_until = fmax(track->read_until, tracker.fitted);
    if (block.count == TRACKER_BLOCK && tracker.sync.start - tracker.fitted < block.period)
        track->bit_edge = block.start;
    if (in_doubt(track))
        track->faded_until = tracker.sync.start;
    if (tracker.sync.start - tracker.heard >= GONE)
        drop_lock(control, track);
}

static void advance_all(struct lock_control *control)
{
    struct track *first = control->tracks.each, *end = first + control->tracks.count;
    for (struct track *track = first; track < end; track++)
        if (track->locked)
            channel_update(track->channel, track->tracker.sync.centre_hz);
    for (struct track *track = first; track < end;) {
        if (may_advance(control, track)) {
            advance(control, track);
            track = first;
        } else {
            track++;
        }
    }
}

/* The entry for this candidate, which may be a new one in place of the oldest. */
static struct backoff *find_backoff(const struct lock_control *control, struct backoff *backoffs,
                                    struct candidate candidate)
{
    struct backoff *oldest = backoffs;
    for (struct backoff *each = backoffs; each < backoffs + BACKOFFS; each++) {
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

static bool just_appeared(const struct lock_control *control, const struct backoff *backoff)
{
    return now(control) - backoff->first < MIN_AGE && !control->flushing;
}

/* Noise produces weak candidates all the time, but none that lasts. */
static bool is_due(const struct lock_control *control, const struct backoff *backoff,
                   struct candidate candidate)
{
    return (backoff->retry <= now(control) || control->flushing) &&
           (candidate.clear || !just_appeared(control, backoff));
}

static void back_off(const struct lock_control *control, struct backoff *backoff)
{
    backoff->retry = now(control) + backoff->wait;
    backoff->wait = fmin(BACKOFF_GROWTH * backoff->wait + BACKOFF_STEP, MAX_BACKOFF);
}

static bool just_faded(const struct lock_control *control, const struct track *track)
{
    return track->faded_until > 0 && now(control) - track->faded_until < TRIAL_LENGTH;
}

static void open_channel(struct track *track, struct candidate candidate, const struct lock *lock)
{
    candidate.centre_hz = lock->sync.centre_hz;
    channel_open(track->channel, candidate, 0);
    track->faded_until = 0;
}

/* Prepares to replay a new signal from its start, but not from before a time. */
static void start_track(struct lock_control *control, struct track *track,
                        struct candidate candidate, const struct lock *lock, double from,
                        double lead_in)
{
    if (track->locked)
        drop_lock(control, track);
    open_channel(track, candidate, lock);
    double earliest = fmax(from, channel_begin(track->channel));
    double onset = acquire_onset(&control->window, track->channel, lock, earliest);
    tracker_start(&track->tracker, lock, fmax(onset - lead_in, earliest));
    if (track->replica)
        separation_restart(track);
}

static void announce(struct lock_control *control, struct track *track)
{
    track->locked = true;
    control->sink.found(control->sink.context, channel_passband(track->channel).downmix);
}

static bool is_new(const void *track, enum pattern_kind kind, const struct bit_window *window)
{
    (void)kind;
    return !separation_is_known(track, window);
}

static bool is_new_broadcast(const void *track, enum pattern_kind kind,
                             const struct bit_window *window)
{
    return kind == PATTERN_BROADCAST && is_new(track, kind, window);
}

/* The time up to which the signals of the other tracks can be subtracted. */
static double subtracted_until(const struct lock_control *control, const struct track *track)
{
    double until = INFINITY;
    for (int i = 0; i < control->tracks.count; i++)
        if (&control->tracks.each[i] != track && is_present(&control->tracks.each[i]))
            until = fmin(until, control->tracks.each[i].tracker.sync.start);
    return until;
}

/* Acquisition for a track, with the signals of the other tracks subtracted. */
static bool acquire_for(struct lock_control *control, struct track *track,
                        struct candidate candidate, struct acquire_request request,
                        struct lock *lock)
{
    request.centre_hz = candidate.centre_hz;
    request.context = track;
    if (track->replica)
        separation_attach(control->trial, track);
    channel_open(control->trial, candidate,
                 fmin(now(control), request.until + CHANNEL_MAX_DELAY) - TRIAL_LENGTH);
    return acquire(&control->window, control->trial, &request, lock);
}

static bool is_near(const struct track *track, struct candidate candidate, double hz)
{
    return track->locked && candidate.downmix == channel_passband(track->channel).downmix &&
           fabs(candidate.centre_hz - track->tracker.sync.centre_hz) < hz;
}

static bool others_were_recent(const struct lock_control *control, const struct track *track)
{
    for (int i = 0; i < control->tracks.count; i++) {
        const struct track *other = &control->tracks.each[i];
        if (other != track && other->tracker.heard > fmax(now(control) - HISTORY_SECONDS, 0))
            return true;
    }
    return false;
}

/* A retuned signal keeps its bit clock, and starts on the new tones when it ends on the old. */
static bool is_retuned(struct lock_control *control, const struct track *track,
                       const struct lock *lock)
{
    const struct sync *old = &track->tracker.sync, *new = &lock->sync;
    if (!track->locked || track->tracker.broadcast_level == 0 || !is_interrupted(track) ||
        fabs(remainder((new->start - track->bit_edge) / new->period, 1)) > SAME_TIMING ||
        fabs(new->period / old->period - 1) > SAME_RATE)
        return false;
    /* Nearby, the old tones leak into the new filters, and hide the start. */
    return fabs(new->centre_hz - old->centre_hz) < NEAR_HZ ||
           fabs(acquire_onset(&control->window, control->trial, lock,
                              channel_begin(control->trial)) -
                track->tracker.fitted) < SAME_MOMENT;
}

/* Tries a candidate in place of the main signal. */
static bool try_candidate(struct lock_control *control, struct track *track,
                          struct candidate candidate)
{
    struct backoff *backoff = find_backoff(control, control->backoffs, candidate);
    if (!is_due(control, backoff, candidate))
        return false;
    struct tracker *tracker = &track->tracker;
    struct lock lock, current_lock = {.sync = tracker->sync, .phase_model = tracker->phase_model};
    bool same_place = is_near(track, candidate, SAME_PLACE_HZ);
    /* A weak or fading signal is often interrupted, and the tracker recovers by itself. */
    if (is_briefly_interrupted(track) && same_place &&
        (tracker->phase_model >= PHASE_FADING || levels_snr_db(&tracker->levels) < STEADY_SNR_DB))
        return false;
    struct acquire_request request = {
        .from = track->locked && !is_interrupted(track) ? 0 : track->read_until,
        .until = subtracted_until(control, track),
        .just_appeared = just_appeared(control, backoff),
        .current_lock = same_place ? &current_lock : NULL,
        .accept = others_were_recent(control, track) ? is_new : NULL,
    };
    /* Carriers and steps in level can pass for a signal, but not for a broadcast. */
    bool guarded = request.just_appeared || (track->locked && tracker->broadcast_level > 0) ||
                   (!same_place && is_present(track));
    bool acquired = acquire_for(control, track, candidate, request, &lock) &&
                    (!guarded || lock.pattern.kind == PATTERN_BROADCAST);
    bool continues = acquired && (same_place || is_retuned(control, track, &lock));
    if (!acquired || (is_briefly_interrupted(track) && !continues)) {
        back_off(control, backoff);
        return false;
    }
    if (continues) {
        /* It may well be the same station, so the bits go on without a break. */
        open_channel(track, candidate, &lock);
        tracker_start(tracker, &lock, tracker->sync.start - 0.005);
    } else {
        start_track(control, track, candidate, &lock, track->read_until, LEAD_IN);
        announce(control, track);
    }
    advance_all(control);
    return true;
}

static bool try_candidates(struct lock_control *control, struct track *track,
                           struct candidate *found, int count)
{
    for (int i = 0; i < count; i++) {
        bool in_audio = fabs(found[i].centre_hz) >= control->plan.ranges[0].low_hz;
        if (control->plan.choose_downmix && in_audio)
            search_choose_downmix(control->periodogram, &found[i]);
        if (try_candidate(control, track, found[i]))
            return true;
    }
    return false;
}

static void search(struct lock_control *control, struct track *track)
{
    const struct search_plan *plan = &control->plan;
    struct candidate found[SEARCH_MAX_CANDIDATES];
    int count = 0;
    for (int i = 0; i < plan->range_count; i++)
        count = search_band(control->periodogram, plan->ranges[i], found, count);
    if (try_candidates(control, track, found, count))
        return;
    count = scout_search(control->scout, plan->ranges, plan->range_count, found);
    try_candidates(control, track, found, count);
}

static bool find_near(struct lock_control *control, const struct track *track,
                      struct candidate *candidate)
{
    double centre_hz = track->tracker.sync.centre_hz;
    struct search_range near = {channel_passband(track->channel).downmix, centre_hz - NEAR_HZ,
                                centre_hz + NEAR_HZ};
    struct candidate found[SEARCH_MAX_CANDIDATES];
    if (search_band(control->periodogram, near, found, 0) == 0)
        return false;
    *candidate = found[0];
    return true;
}

/*
 * Searches near the lock. The next station may start a few Hz away, where the tracker demodulates
 * it badly; and a noisy phase model may mean that the bit clock is wrong.
 */
static void search_near_lock(struct lock_control *control, struct track *track)
{
    struct candidate candidate;
    if (find_near(control, track, &candidate))
        try_candidate(control, track, candidate);
}

/* One whose signal has gone from this place, else the first that is free, else NULL. */
static struct track *spare_track(struct lock_control *control, struct candidate candidate)
{
    struct track *spare = NULL;
    for (int i = 0; i < control->tracks.count; i++) {
        struct track *track = &control->tracks.each[i];
        if (is_near(track, candidate, SAME_PLACE_HZ) && !is_present(track))
            return track;
        if (!track->locked && !spare)
            spare = track;
    }
    return spare;
}

/* Tries a candidate as one more signal. */
static bool try_additional(struct lock_control *control, struct candidate candidate)
{
    struct backoff *backoff = find_backoff(control, control->residual_backoffs, candidate);
    struct track *track = spare_track(control, candidate);
    if (!track || !is_due(control, backoff, candidate))
        return false;
    struct lock lock;
    struct acquire_request request = {.from = track->read_until,
                                      .until = subtracted_until(control, track),
                                      .just_appeared = just_appeared(control, backoff),
                                      .accept = is_new_broadcast};
    if (!acquire_for(control, track, candidate, request, &lock)) {
        back_off(control, backoff);
        return false;
    }
    start_track(control, track, candidate, &lock, track->read_until, LEAD_IN);
    announce(control, track);
    advance_all(control);
    return true;
}

/* More signals are taken to reach the input in the same way as the main one. */
static void search_residual(struct lock_control *control, const struct track *track)
{
    struct periodogram *periodogram =
        residual_periodogram(control->residual, &control->tracks, subtracted_until(control, NULL));
    enum downmix downmix = channel_passband(track->channel).downmix;
    struct search_range range =
        control->plan.ranges[downmix == DOWNMIX_IQ ? control->plan.range_count - 1 : 0];
    struct candidate found[SEARCH_MAX_CANDIDATES];
    range.downmix = downmix;
    int count = search_band(periodogram, range, found, 0);
    if (control->plan.choose_downmix && downmix <= DOWNMIX_RIGHT) { /* a radio in each channel */
        range.downmix = downmix == DOWNMIX_LEFT ? DOWNMIX_RIGHT : DOWNMIX_LEFT;
        count = search_band(periodogram, range, found, count);
    }
    control->searched_residual = now(control);
    for (int i = 0; i < count; i++)
        try_additional(control, found[i]);
}

/*
 * After a rise in power: acquires the stronger signal, and subtracts it on trial. It gets a track
 * of its own only if the first signal is still there beneath it.
 */
static void examine_rise(struct lock_control *control, struct track *track)
{
    double from = track->tracker.sync.start;
    struct candidate candidate;
    struct lock lock;
    struct track *stronger =
        find_near(control, track, &candidate) ? spare_track(control, candidate) : NULL;
    struct acquire_request request = {.from = from + TRACKER_WINDOW * track->tracker.sync.period,
                                      .until = INFINITY,
                                      .just_appeared = true};
    track->covered = false;
    track->examined_until = from + MIN_AGE;
    replica_truncate(track->replica, from);
    if (!stronger || !acquire_for(control, stronger, candidate, request, &lock))
        return;
    start_track(control, stronger, candidate, &lock, from, 0);
    struct candidate beneath = {candidate.downmix, track->tracker.sync.centre_hz, candidate.power,
                                true};
    request.until = separation_look_ahead(stronger, &control->window);
    request.just_appeared = false;
    request.accept = is_new_broadcast;
    if (acquire_for(control, track, beneath, request, &lock))
        announce(control, stronger);
    else
        replica_truncate(stronger->replica, from);
}

static void follow_tracks(struct lock_control *control)
{
    for (int i = 0; i < control->tracks.count; i++) {
        struct track *track = &control->tracks.each[i];
        if (track->covered &&
            (control->flushing || now(control) - track->tracker.sync.start >= RISE_WAIT))
            examine_rise(control, track);
    }
    advance_all(control);
}

void lock_control_set_flushing(struct lock_control *control, bool flushing)
{
    control->flushing = flushing;
    if (!flushing)
        return;
    struct track *track = &control->tracks.each[main_signal(&control->tracks)];
    if (!is_present(track))
        search(control, track);
    if (!control->residual)
        return;
    follow_tracks(control);
    track = &control->tracks.each[main_signal(&control->tracks)];
    if (is_present(track))
        search_residual(control, track);
}

void lock_control_step(struct lock_control *control)
{
    follow_tracks(control);
    struct track *track = &control->tracks.each[main_signal(&control->tracks)];
    if (track->covered)
        return;
    if (control->residual && is_present(track) &&
        now(control) - control->searched_residual >= SEARCH_RESIDUAL_EVERY)
        search_residual(control, track);

    double since = now(control) - control->searched;
    bool plain = track->tracker.pattern.kind != PATTERN_BROADCAST;
    if (is_present(track) && !is_briefly_interrupted(track) ? plain && since >= CHECK_EVERY
                                                            : since >= SEARCH_EVERY)
        search(control, track);
    else if (since >= (just_faded(control, track) ? SEARCH_EVERY : CHECK_EVERY) &&
             (just_faded(control, track) || track->tracker.phase_model >= PHASE_FADING))
        search_near_lock(control, track);
    else
        return;
    control->searched = now(control);
}
