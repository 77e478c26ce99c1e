#include "signal/lock_control.h"

#include "base/util.h"
#include "signal/residual.h"
#include "signal/scout.h"
#include "signal/separation.h"

#include <math.h>
#include <stdlib.h>

enum { BACKOFFS = 2 * SEARCH_MAX_CANDIDATES };

/*
 * With no lock the periodogram skips frames, and covers up to 12 s. The history makes up for a
 * late lock. Tuned with tests/bench/speed and the copies scenes of tests/channel/traffic.
 */
enum { IDLE_STRIDE = 4 };

/* All in seconds, and chosen values that tests/demod.bats and tests/channel/sweep check. */
static const double SEARCH_EVERY = 0.8;    /* with no signal */
static const double IDLE_SEARCH_EVERY = 2; /* and with no lock and no candidate either */
static const double CHECK_EVERY = 3;       /* with a signal whose lock may be wrong */
static const double RESIDUAL_EVERY = 6;    /* for more signals, while there is no candidate */
static const double TRIAL_LENGTH = 6.5;    /* the 5 s that acquisition reads, and filter settling */
static const double DSC_CALL_LENGTH = 8;   /* with its dot pattern */
static const double MIN_AGE = 3;           /* a weak candidate must last so long to be tried */
static const double RISE_WAIT = 5;         /* a rise in power is examined so long after it */
static const double LEAD_IN = 0.4;         /* replayed before the estimated start of a signal */
/* Exponential back-off for a candidate that failed: each delay is GROWTH times the last + STEP. */
static const double BACKOFF_GROWTH = 1.3, BACKOFF_STEP = 0.15, MAX_BACKOFF = 4.5;

/* Chosen: how far round a lock the search looks for a better one. */
static const double NEAR_HZ = 220;
/* Derived: acquisition moves a candidate by at most half the bit rate. */
static const double RANGE_SLACK_HZ = 50;
/* Chosen limits for a retuned signal: in bits, as a share of the bit rate, and in seconds. */
static const double SAME_TIMING = 0.2, SAME_RATE = 0.001, SAME_MOMENT = 0.6;
/* Chosen: above this, noise alone seldom interrupts a signal. */
static const double STEADY_SNR_DB = 4;

static const float SIDE_LOBE = 0.01f; /* chosen: a power ratio that the side lobes stay below */

/* A candidate that failed, and when it is worth trying again. */
struct backoff {
    double centre_hz, first, retry, wait;
    enum downmix downmix;
};

struct lock_control {
    const struct history *history;
    struct periodogram *periodogram;
    struct search_plan plan;
    struct channel *trial;
    struct scout *scout;
    struct backoff backoffs[BACKOFFS], residual_backoffs[BACKOFFS];
    struct residual *residual; /* NULL with only one track */
    struct tracks tracks;

    double searched, residual_due;
    bool had_candidates; /* in the last search */
};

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
    control->trial = channel_create(history);
    control->scout = scout_create(history, periodogram);
    control->residual = all ? residual_create(history) : NULL;
    if (!control->trial || !control->scout || (all && !control->residual) ||
        !tracks_init(&control->tracks, history, all, sink)) {
        lock_control_destroy(control);
        return NULL;
    }
    return control;
}

void lock_control_destroy(struct lock_control *control)
{
    if (!control)
        return;
    tracks_free(&control->tracks);
    residual_destroy(control->residual);
    scout_destroy(control->scout);
    channel_destroy(control->trial);
    free(control);
}

static double now(const struct lock_control *control)
{
    return (double)control->history->count / control->history->rate;
}

static bool is_briefly_interrupted(const struct track *track)
{
    return track->locked && track_is_interrupted(track) && !track_in_doubt(track);
}

const struct tracker *lock_control_tracker(const struct lock_control *control)
{
    const struct track *track = &control->tracks.each[tracks_main(&control->tracks)];
    return track_is_present(track) ? &track->tracker : NULL;
}

/* The entry for this candidate, which may be a new one in place of the oldest. */
static struct backoff *find_backoff(const struct lock_control *control, struct backoff *backoffs,
                                    struct candidate candidate)
{
    struct backoff *oldest = backoffs;
    for (struct backoff *each = backoffs; each < backoffs + BACKOFFS; each++) {
        if (each->downmix == candidate.downmix && each->retry + MAX_BACKOFF > now(control) &&
            fabs(each->centre_hz - candidate.centre_hz) < TRACK_SAME_PLACE_HZ)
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
    return now(control) - backoff->first < MIN_AGE && !control->tracks.flushing;
}

/* Noise produces weak candidates all the time, but none that lasts. */
static bool is_due(const struct lock_control *control, const struct backoff *backoff,
                   struct candidate candidate)
{
    return (backoff->retry <= now(control) || control->tracks.flushing) &&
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

/* Acquisition for a track, with the signals of the other tracks subtracted. */
static enum acquire_result acquire_for(struct lock_control *control, struct track *track,
                                       struct candidate candidate, struct acquire_request request,
                                       struct lock *lock)
{
    request.centre_hz = candidate.centre_hz;
    request.context = track;
    if (track->replica)
        separation_attach(control->trial, track, candidate.downmix, candidate.centre_hz, 0);
    channel_open(control->trial, candidate,
                 fmin(now(control), request.until + CHANNEL_MAX_DELAY) - TRIAL_LENGTH);
    return acquire(&control->tracks.window, control->trial, &request, lock);
}

/* A retuned signal keeps its bit clock, and starts on the new tones when it ends on the old. */
static bool is_retuned(struct lock_control *control, const struct track *track,
                       const struct lock *lock)
{
    const struct sync *old = &track->tracker.sync, *new = &lock->sync;
    if (!track->locked || track->tracker.broadcast_level == 0 || !track_is_interrupted(track) ||
        fabs(remainder((new->start - track->bit_edge) / new->period, 1)) > SAME_TIMING ||
        fabs(new->period / old->period - 1) > SAME_RATE)
        return false;
    /* Nearby, the old tones leak into the new filters, and hide the start. */
    return fabs(new->centre_hz - old->centre_hz) < NEAR_HZ ||
           fabs(acquire_onset(&control->tracks.window, control->trial, lock,
                              channel_begin(control->trial)) -
                track->tracker.fitted) < SAME_MOMENT;
}

/*
 * In a row of equal characters a broadcast looks like hum. It must not then lose its track to one
 * of its own side lobes, or to a signal that can have a track of its own.
 */
static bool keeps_track(const struct lock_control *control, const struct track *track,
                        const struct lock *lock)
{
    const struct tracker *tracker = &track->tracker;
    float gain = channel_passband(control->trial).gain / channel_passband(track->channel).gain;
    bool side_lobe = lock->levels.signal < SIDE_LOBE * gain * gain * tracker->levels.signal;
    bool additional =
        control->residual && fabs(lock->sync.centre_hz - tracker->sync.centre_hz) > NEAR_HZ;
    return track_is_present(track) && !track_is_interrupted(track) &&
           tracker->broadcast_level > 0 && (side_lobe || additional);
}

/* The search near a lock may find a neighbour that lies outside the range that was asked for. */
static bool is_wanted(const struct search_plan *plan, struct candidate candidate,
                      const struct lock *lock)
{
    struct search_range range =
        plan->ranges[candidate.downmix == DOWNMIX_IQ ? plan->range_count - 1 : 0];
    return lock->sync.centre_hz > range.low_hz - RANGE_SLACK_HZ &&
           lock->sync.centre_hz < range.high_hz + RANGE_SLACK_HZ;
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
    bool same_place = track_is_near(track, candidate, TRACK_SAME_PLACE_HZ);
    /* A weak or fading signal is often interrupted, and the tracker recovers by itself. */
    if (is_briefly_interrupted(track) && same_place &&
        (tracker->phase_model >= PHASE_FADING || levels_snr_db(&tracker->levels) < STEADY_SNR_DB))
        return false;
    struct acquire_request request = {
        .from = track->locked && !track_is_interrupted(track) ? 0 : track->read_until,
        .until = tracks_subtracted_until(&control->tracks, track),
        .just_appeared = just_appeared(control, backoff),
        .current_lock = same_place ? &current_lock : NULL,
        .accept = track_others_were_recent(track) ? separation_is_new : NULL,
    };
    /* Carriers and steps in level can pass for a signal, but not for a broadcast. */
    bool guarded = request.just_appeared || (track->locked && tracker->broadcast_level > 0) ||
                   (!same_place && track_is_present(track));
    enum acquire_result result = acquire_for(control, track, candidate, request, &lock);
    if (result == ACQUIRE_CURRENT && track_is_present(track) && track_is_interrupted(track))
        track_confirm(track);
    bool acquired = result == ACQUIRE_NEW && (!guarded || lock.pattern.kind == PATTERN_BROADCAST) &&
                    !keeps_track(control, track, &lock);
    bool continues = acquired && (same_place || is_retuned(control, track, &lock));
    bool replaces = acquired && !is_briefly_interrupted(track) &&
                    (!track->locked || is_wanted(&control->plan, candidate, &lock));
    if (!continues && !replaces) {
        back_off(control, backoff);
        return false;
    }
    if (continues) {
        /* It may well be the same station, so the bits go on without a break. */
        track_resume(track, candidate, &lock);
    } else {
        track_prepare(track, candidate, &lock, track->read_until, LEAD_IN);
        track_start(track);
    }
    tracks_advance(&control->tracks);
    return true;
}

/*
 * While a broadcast is still in the spectrum, it is only in a fade or badly locked. The weaker
 * candidates may then be its own side lobes, harmonics or images, and are not tried in its place.
 */
static bool is_recent_broadcast(const struct track *track, struct candidate candidate)
{
    const struct tracker *tracker = &track->tracker;
    return track_is_near(track, candidate, TRACK_SAME_PLACE_HZ) && tracker->broadcast_level > 0 &&
           tracker->sync.start - tracker->broadcast_time < TRIAL_LENGTH;
}

/* The candidates are in order of power. */
static bool try_candidates(struct lock_control *control, struct track *track,
                           struct candidate *found, int count)
{
    float least = 0;
    for (int i = 0; i < count && found[i].power >= least; i++) {
        bool in_audio = fabs(found[i].centre_hz) >= control->plan.ranges[0].low_hz;
        if (control->plan.choose_downmix && in_audio)
            search_choose_downmix(control->periodogram, &found[i]);
        if (try_candidate(control, track, found[i]) || is_recent_broadcast(track, found[i]))
            return true;
        /* A station that has just begun is not yet acquired, but its side lobes may be. */
        if (i == 0 && just_appeared(control, find_backoff(control, control->backoffs, found[0])))
            least = SIDE_LOBE * found[0].power;
    }
    return false;
}

static void search(struct lock_control *control, struct track *track)
{
    const struct search_plan *plan = &control->plan;
    struct candidate found[SEARCH_MAX_CANDIDATES];
    int count = 0;
    for (int i = 0; i < plan->range_count; i++)
        count =
            search_band(control->periodogram, PERIODOGRAM_FRAMES, plan->ranges[i], found, count);
    control->had_candidates = count > 0;
    if (try_candidates(control, track, found, count))
        return;
    count = scout_search(control->scout, plan->ranges, plan->range_count, found);
    control->had_candidates |= count > 0;
    try_candidates(control, track, found, count);
}

static bool find_near(struct lock_control *control, const struct track *track,
                      struct candidate *candidate)
{
    double centre_hz = track->tracker.sync.centre_hz;
    struct search_range near = {channel_passband(track->channel).downmix, centre_hz - NEAR_HZ,
                                centre_hz + NEAR_HZ};
    struct candidate found[SEARCH_MAX_CANDIDATES];
    if (search_band(control->periodogram, PERIODOGRAM_FRAMES, near, found, 0) == 0)
        return false;
    *candidate = found[0];
    return true;
}

/*
 * Searches near the lock. The next station may start a few Hz away, where the tracker demodulates
 * it badly; and a noisy phase model may mean that the lock is wrong.
 */
static void search_near_lock(struct lock_control *control, struct track *track)
{
    struct candidate candidate;
    if (find_near(control, track, &candidate)) {
        bool same_place = track_is_near(track, candidate, TRACK_SAME_PLACE_HZ);
        candidate.clear |= same_place; /* the lock shows that it is no passing noise */
        if (try_candidate(control, track, candidate) || same_place)
            return;
    }
    /* A carrier may hide the signal from the search, so the place of the lock is tried anyway. */
    struct passband passband = channel_passband(track->channel);
    float power = 1e-4f / (passband.gain * passband.gain); /* gives the same gain */
    try_candidate(control, track,
                  (struct candidate){passband.downmix, passband.centre_hz, power, true});
}

/* Tries a candidate as one more signal. */
static bool try_additional(struct lock_control *control, struct candidate candidate)
{
    struct backoff *backoff = find_backoff(control, control->residual_backoffs, candidate);
    struct track *track = tracks_spare(&control->tracks, candidate);
    if (!track || !is_due(control, backoff, candidate))
        return false;
    struct lock lock;
    struct acquire_request request = {
        .from = fmax(track->read_until, tracks_subtracted_from(&control->tracks, track)),
        .until = tracks_subtracted_until(&control->tracks, track),
        .just_appeared = just_appeared(control, backoff),
        .accept = separation_is_new};
    if (acquire_for(control, track, candidate, request, &lock) != ACQUIRE_NEW) {
        back_off(control, backoff);
        /* A DSC call can be acquired only in its last seconds. */
        if (candidate.clear && now(control) - backoff->first < DSC_CALL_LENGTH)
            control->residual_due = now(control) + SEARCH_EVERY;
        return false;
    }
    track_prepare(track, candidate, &lock, track->read_until, LEAD_IN);
    track_start(track);
    tracks_advance(&control->tracks);
    return true;
}

/* More signals are taken to reach the input in the same way as the main one. */
static void search_residual(struct lock_control *control, const struct track *track)
{
    struct periodogram *periodogram = residual_periodogram(
        control->residual, &control->tracks, tracks_subtracted_until(&control->tracks, NULL));
    enum downmix downmix = channel_passband(track->channel).downmix;
    struct search_range range =
        control->plan.ranges[downmix == DOWNMIX_IQ ? control->plan.range_count - 1 : 0];
    struct candidate found[SEARCH_MAX_CANDIDATES];
    range.downmix = downmix;
    int count = search_band(periodogram, RESIDUAL_FRAMES, range, found, 0);
    if (control->plan.choose_downmix && downmix <= DOWNMIX_RIGHT) { /* a radio in each channel */
        range.downmix = downmix == DOWNMIX_LEFT ? DOWNMIX_RIGHT : DOWNMIX_LEFT;
        count = search_band(periodogram, RESIDUAL_FRAMES, range, found, count);
    }
    control->residual_due = now(control) + (count > 0 ? CHECK_EVERY : RESIDUAL_EVERY);
    for (int i = 0; i < count; i++)
        try_additional(control, found[i]);
}

/* How far a lock is from a tracker. A millisecond and a hertz are about as easy to tell. */
static double sync_distance(const struct sync *a, const struct sync *b)
{
    return 1000 * fabs(remainder(a->start - b->start, b->period)) +
           fabs(a->centre_hz - b->centre_hz);
}

/*
 * The listener may turn up the gain and then retune. The station is then acquired on both its old
 * and its new tones, but at the end of the trial it reaches less than half its best score on the
 * old.
 */
static bool has_moved(struct lock_control *control, const struct lock *old, const struct sync *new,
                      double end)
{
    if (fabs(old->sync.centre_hz - new->centre_hz) < TRACK_SAME_PLACE_HZ / 2.0)
        return false;
    struct bit_window *window = &control->tracks.window;
    struct tracker tracker;
    tracker_start(&tracker, old, end - (TRACKER_WINDOW + 1) * old->sync.period);
    tracker_decode(&tracker, window, control->trial, TRACKER_WINDOW);
    float lead = 0;
    for (int n = 0; n < TRACKER_WINDOW; n++)
        lead += window->trellis.scores[n] - trellis_peak(&window->metrics[n]) / 2;
    return lead < 0;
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
        find_near(control, track, &candidate) ? tracks_spare(&control->tracks, candidate) : NULL;
    struct acquire_request request = {.from = from + TRACKER_WINDOW * track->tracker.sync.period,
                                      .until = INFINITY,
                                      .just_appeared = true};
    track->covered = false;
    track->examined_until = from + MIN_AGE;
    replica_truncate(track->replica, from);
    if (!stronger || acquire_for(control, stronger, candidate, request, &lock) != ACQUIRE_NEW)
        return;
    track_prepare(stronger, candidate, &lock, from, 0);
    double onset = stronger->tracker.sync.start;
    if (onset > request.from + LEAD_IN) { /* this rise was fading; the next is examined in turn */
        track->examined_until = from;
        return;
    }
    request.from = fmax(request.from, onset);
    struct sync above = lock.sync;
    struct candidate beneath = {candidate.downmix, track->tracker.sync.centre_hz, candidate.power,
                                true};
    request.until = separation_look_ahead(stronger, &control->tracks.window);
    request.just_appeared = false;
    request.accept = separation_is_new;
    if (acquire_for(control, track, beneath, request, &lock) == ACQUIRE_NEW &&
        sync_distance(&lock.sync, &track->tracker.sync) <
            sync_distance(&above, &track->tracker.sync) &&
        !has_moved(control, &lock, &above, request.until))
        track_start(stronger);
    else
        replica_truncate(stronger->replica, from);
}

static void follow_tracks(struct lock_control *control)
{
    for (int i = 0; i < control->tracks.count; i++) {
        struct track *track = &control->tracks.each[i];
        if (track->covered &&
            (control->tracks.flushing || now(control) - track->tracker.sync.start >= RISE_WAIT))
            examine_rise(control, track);
    }
    tracks_advance(&control->tracks);
}

void lock_control_set_flushing(struct lock_control *control, bool flushing)
{
    control->tracks.flushing = flushing;
    if (!flushing)
        return;
    struct track *track = &control->tracks.each[tracks_main(&control->tracks)];
    periodogram_set_stride(control->periodogram, 1);
    if (!track_is_present(track))
        search(control, track);
    if (!control->residual)
        return;
    follow_tracks(control);
    track = &control->tracks.each[tracks_main(&control->tracks)];
    if (track_is_present(track))
        search_residual(control, track);
}

/* Seconds between searches of the whole band. A broadcast that is being read needs none. */
static double search_interval(const struct lock_control *control, const struct track *track)
{
    if (!track->locked && !control->had_candidates)
        return IDLE_SEARCH_EVERY;
    if (!track_is_present(track) || is_briefly_interrupted(track))
        return SEARCH_EVERY;
    return track->tracker.pattern.kind == PATTERN_BROADCAST ? INFINITY : CHECK_EVERY;
}

static double near_search_interval(const struct lock_control *control, const struct track *track)
{
    if (just_faded(control, track))
        return SEARCH_EVERY;
    return track->tracker.phase_model >= PHASE_FADING ? CHECK_EVERY : INFINITY;
}

void lock_control_step(struct lock_control *control)
{
    follow_tracks(control);
    struct track *track = &control->tracks.each[tracks_main(&control->tracks)];
    periodogram_set_stride(control->periodogram, track->locked ? 1 : IDLE_STRIDE);
    if (track->covered)
        return;
    if (control->residual && track_is_present(track) && !track_is_interrupted(track) &&
        track->tracker.broadcast_level > 0 && now(control) >= control->residual_due)
        search_residual(control, track);

    double since = now(control) - control->searched;
    if (since >= search_interval(control, track))
        search(control, track);
    else if (track->locked && since >= near_search_interval(control, track))
        search_near_lock(control, track);
    else
        return;
    control->searched = now(control);
}
