#include "signal/track.h"

#include "signal/separation.h"

/* In seconds. Chosen values that tests/demod.bats and tests/channel/sweep check. */
static const double GONE = 10;         /* absent for so long, it has ended */
static const double INTERRUPTED = 0.2; /* and for so long, the radio may have been retuned */
/* Against the usual misfit. The Mondolfo recording reaches 1.45, and retuning by 15 Hz 1.8. */
static const float RETUNED_MISFIT = 1.6f;
static const double HEAD_START = 4; /* the tracker waits so long for the search after a fade */

bool tracks_init(struct tracks *tracks, const struct history *history, bool all,
                 struct lock_sink sink)
{
    tracks->history = history;
    tracks->sink = sink;
    tracks->count = all ? LOCK_MAX_SIGNALS : 1;
    for (struct track *track = tracks->each; track < tracks->each + tracks->count; track++) {
        track->all = tracks;
        track->channel = channel_create(history);
        if (track->channel && all)
            track->replica = replica_create(channel_rate(track->channel));
        if (!track->channel || (all && !track->replica))
            return false;
    }
    return true;
}

void tracks_free(struct tracks *tracks)
{
    for (int i = 0; i < tracks->count; i++) {
        channel_destroy(tracks->each[i].channel);
        replica_destroy(tracks->each[i].replica);
    }
}

/* Seconds from the first sample. */
static double now(const struct tracks *tracks)
{
    return (double)tracks->history->count / tracks->history->rate;
}

bool track_is_present(const struct track *track)
{
    return track->locked && tracker_is_present(&track->tracker);
}

bool track_in_doubt(const struct track *track)
{
    return track->tracker.sync.start - track->tracker.fitted >= TRACKER_FADED;
}

bool track_is_interrupted(const struct track *track)
{
    const struct tracker *tracker = &track->tracker;
    if (track_in_doubt(track) || tracker->broadcast_level == 0)
        return track_in_doubt(track);
    bool changed = tracker->misfit > RETUNED_MISFIT * tracker->usual_misfit;
    return tracker->sync.start - (changed ? tracker->fitted : tracker->heard) >= INTERRUPTED;
}

static bool ranks_above(const struct track *track, const struct track *other)
{
    if (track_is_present(track) && track_is_present(other))
        return track->usual_power > other->usual_power;
    return !track_is_present(other) &&
           (!other->locked || track->tracker.heard > other->tracker.heard);
}

int tracks_main(const struct tracks *tracks)
{
    int best = 0;
    for (int i = 1; i < tracks->count; i++)
        if (tracks->each[i].locked && ranks_above(&tracks->each[i], &tracks->each[best]))
            best = i;
    return best;
}

static void drop_lock(struct track *track)
{
    struct tracks *tracks = track->all;
    track->locked = false;
    tracks->sink.lost(tracks->sink.context, (int)(track - tracks->each));
}

/*
 * Overlapping signals move in step, the earliest first. Where there may be another station, the
 * search gets to look first.
 */
static bool may_advance(const struct track *track)
{
    const struct tracks *tracks = track->all;
    const struct tracker *tracker = &track->tracker;
    bool alone = true;
    if (!track->locked || track->covered || !tracker_is_ready(tracker, track->channel))
        return false;
    for (int i = 0; i < tracks->count; i++) {
        const struct track *other = &tracks->each[i];
        if (!separation_overlap(track, other))
            continue;
        if (other->tracker.sync.start < tracker->sync.start ||
            !tracker_is_ready(tracker, other->channel))
            return false;
        alone = false;
    }
    return !alone || !track_is_interrupted(track) ||
           now(tracks) - tracker->sync.start >= HEAD_START || tracks->flushing;
}

/* A sudden rise in power may be a stronger station, which would capture the tracker. */
static bool may_be_covered(const struct track *track, const struct bit_window *window)
{
    for (int i = 0; i < track->all->count; i++)
        if (separation_overlap(track, &track->all->each[i]) &&
            track_is_present(&track->all->each[i]))
            return false; /* a fault in its replica would look the same */
    return track->tracker.pattern.kind == PATTERN_BROADCAST && !track_in_doubt(track) &&
           track->tracker.sync.start > track->examined_until &&
           levels_detect_rise(&track->tracker.levels, window->bits, window->count);
}

static void advance(struct track *track)
{
    struct tracks *tracks = track->all;
    struct tracker tracker = separation_decode(track, &tracks->window);
    track->covered = track->replica && !tracks->flushing && may_be_covered(track, &tracks->window);
    if (track->covered)
        return;
    struct bit_block block = tracker_advance(&tracker, &tracks->window);
    track->tracker = tracker;
    if (track->replica)
        separation_commit(track, &tracks->window, block.count);
    block.signal = (int)(track - tracks->each);
    tracks->sink.bits(tracks->sink.context, &block);
    if (tracker.broadcast_level > 0)
        track->read_until = fmax(track->read_until, tracker.fitted);
    if (block.count == TRACKER_BLOCK && tracker.sync.start - tracker.fitted < block.period)
        track->bit_edge = block.start;
    if (track_in_doubt(track))
        track->faded_until = track->steady_from = tracker.sync.start;
    if (tracker.sync.start - tracker.heard >= GONE && tracker.sync.start > track->examined_until)
        drop_lock(track);
}

static void update_channel(struct track *track)
{
    double centre_hz = track->tracker.sync.centre_hz;
    if (track->replica)
        separation_attach(track->channel, track, channel_passband(track->channel).downmix,
                          centre_hz, track->usual_power);
    channel_update(track->channel, centre_hz);
}

void tracks_advance(struct tracks *tracks)
{
    struct track *first = tracks->each, *end = first + tracks->count;
    for (struct track *track = first; track < end; track++)
        if (track->locked)
            update_channel(track);
    for (struct track *track = first; track < end;) {
        if (may_advance(track)) {
            advance(track);
            track = first;
        } else {
            track++;
        }
    }
}

static void open_channel(struct track *track, struct candidate candidate, const struct lock *lock)
{
    candidate.centre_hz = lock->sync.centre_hz;
    if (track->replica)
        separation_attach(track->channel, track, candidate.downmix, candidate.centre_hz, 0);
    channel_open(track->channel, candidate, 0);
    track->faded_until = 0;
    track->examined_until = lock->sync.start + lock->seconds / 2;
}

void track_resume(struct track *track, struct candidate candidate, const struct lock *lock)
{
    open_channel(track, candidate, lock);
    tracker_start(&track->tracker, lock, track->tracker.sync.start - 0.5 / NOMINAL_BAUD);
    track->steady_from = track->tracker.sync.start;
}

void track_confirm(struct track *track)
{
    struct tracker *tracker = &track->tracker;
    tracker->misfit = tracker->usual_misfit;
    tracker->heard = tracker->fitted = tracker->sync.start;
    track->faded_until = 0;
}

void track_prepare(struct track *track, struct candidate candidate, const struct lock *lock,
                   double from, double lead_in)
{
    struct tracks *tracks = track->all;
    if (track->locked)
        drop_lock(track);
    open_channel(track, candidate, lock);
    double earliest = fmax(from, channel_begin(track->channel));
    double onset = acquire_onset(&tracks->window, track->channel, lock, earliest);
    tracker_start(&track->tracker, lock, fmax(onset - lead_in, earliest));
    track->steady_from = track->tracker.sync.start;
    if (track->replica)
        separation_restart(track);
}

void track_start(struct track *track)
{
    struct tracks *tracks = track->all;
    track->locked = true;
    tracks->sink.found(tracks->sink.context, channel_passband(track->channel).downmix);
}

double tracks_subtracted_from(const struct tracks *tracks, const struct track *track)
{
    double from = 0;
    for (int i = 0; i < tracks->count; i++)
        if (&tracks->each[i] != track && track_is_present(&tracks->each[i]))
            from = fmax(from, tracks->each[i].steady_from);
    return from;
}

double tracks_subtracted_until(const struct tracks *tracks, const struct track *track)
{
    double until = INFINITY;
    for (int i = 0; i < tracks->count; i++)
        if (&tracks->each[i] != track && track_is_present(&tracks->each[i]))
            until = fmin(until, tracks->each[i].tracker.sync.start);
    return until;
}

bool track_is_near(const struct track *track, struct candidate candidate, double hz)
{
    return track->locked && candidate.downmix == channel_passband(track->channel).downmix &&
           fabs(candidate.centre_hz - track->tracker.sync.centre_hz) < hz;
}

bool track_others_were_recent(const struct track *track)
{
    const struct tracks *tracks = track->all;
    for (int i = 0; i < tracks->count; i++) {
        const struct track *other = &tracks->each[i];
        if (other != track &&
            (other->locked || other->read_until > fmax(now(tracks) - HISTORY_SECONDS, 0)))
            return true;
    }
    return false;
}

struct track *tracks_spare(struct tracks *tracks, struct candidate candidate)
{
    struct track *spare = NULL;
    for (int i = 0; i < tracks->count; i++) {
        struct track *track = &tracks->each[i];
        if (track_is_near(track, candidate, TRACK_SAME_PLACE_HZ) && !track_is_present(track))
            return track;
        if (!track->locked && !spare)
            spare = track;
    }
    return spare;
}
