#include "signal/separation.h"

#include "base/util.h"
#include "signal/simd.h"

#include <stdlib.h>

enum { PIECE = 128, MIN_PREVIEW_BITS = 8 };

/* Chosen. Beyond this distance the channel filter removes the main lobe of the other signal. */
static const double OVERLAP_HZ = 450;
static const double SAME_PASSBAND_HZ = 30; /* chosen: two such filters pass the same signal */

/*
 * The agreement of bits above which two signals are one. The residual of a signal gives 0.8 to 1.
 * Different texts give 0, with a standard deviation of 0.13 in a block and 0.05 in acquisition.
 * tests/bench/lone-signals checks both.
 */
static const float SAME_BLOCK = 0.7f, SAME_SIGNAL = 0.45f;
/* Chosen, in seconds: the error of a tracker's timing, and the longest echo of a room. */
static const double BLOCK_DELAY = 0.01, ECHO_DELAY = 0.2;
static const float POWER_SMOOTHING = 0.05f; /* per block, chosen: a time constant of 6 s */

static bool passbands_overlap(const struct channel *one, const struct channel *other)
{
    struct passband a = channel_passband(one), b = channel_passband(other);
    return a.downmix == b.downmix && fabs(a.centre_hz - b.centre_hz) < OVERLAP_HZ;
}

bool separation_overlap(const struct track *track, const struct track *other)
{
    return track != other && other->locked && passbands_overlap(track->channel, other->channel);
}

HOT static void subtract_filtered(const float complex *replica, struct channel_taps taps,
                                  float gain, int count, float complex *restrict samples)
{
    for (int i = 0; i <= 2 * taps.reach; i++) {
        float complex tap = gain * complex_of(taps.real[i], taps.imaginary[i]);
        for (int n = 0; n < count; n++)
            samples[n] -= cmul(replica[n + i], tap);
    }
}

/* The replica has passed the filter of its own channel. It must pass that of this channel too. */
static void subtract_signal(const struct track *track, const struct channel *channel, int64_t first,
                            int count, float complex *samples)
{
    static const float one = 1, zero = 0;
    struct passband passband = channel_passband(channel);
    double distance = fabs(passband.centre_hz - channel_passband(track->channel).centre_hz);
    for (int done = 0; done < count; done += PIECE) {
        float complex replica[PIECE + 2 * CHANNEL_MAX_REACH];
        int length = MIN(PIECE, count - done);
        struct channel_taps taps = channel_taps(channel, first + done + length / 2);
        if (distance < SAME_PASSBAND_HZ)
            taps = (struct channel_taps){&one, &zero, 0};
        if (replica_read(track->replica, first + done - taps.reach, length + 2 * taps.reach,
                         replica))
            subtract_filtered(replica, taps, passband.gain, length, samples + done);
    }
}

static void subtract_others(void *context, const struct channel *channel, int64_t first, int count,
                            float complex *samples)
{
    const struct track *track = context, *each = track->all->each;
    for (const struct track *other = each; other < each + track->all->count; other++)
        if (other != track && passbands_overlap(channel, other->channel))
            subtract_signal(other, channel, first, count, samples);
}

void separation_attach(struct channel *channel, struct track *track)
{
    channel_set_subtraction(channel, subtract_others, track);
}

/*
 * Two trackers follow one signal, because the other signal has ended or faded. The one that is left
 * belongs to the track that still had a signal, or else to the track whose usual power it has.
 */
static bool has_better_claim(const struct track *track, const struct track *other)
{
    bool present = tracker_is_present(&track->tracker);
    if (present != tracker_is_present(&other->tracker))
        return present;
    float amplitude = sqrtf(replica_power(track->replica)) + sqrtf(replica_power(other->replica));
    bool nearer_the_stronger =
        amplitude * amplitude > sqrtf(track->usual_power) * sqrtf(other->usual_power);
    return nearer_the_stronger == (track->usual_power > other->usual_power);
}

static bool repeats_another(const struct track *track, const struct bit_window *window)
{
    const struct track *each = track->all->each;
    double end = window->tones.sync.start + window->count * window->tones.sync.period;
    for (const struct track *other = each; other < each + track->all->count; other++) {
        if (other == track || !passbands_overlap(track->channel, other->channel) ||
            replica_agreement(other->replica, window, BLOCK_DELAY) < SAME_BLOCK)
            continue;
        bool decided = !other->locked || other->tracker.sync.start > end;
        if (decided || !has_better_claim(track, other))
            return true;
    }
    return false;
}

static struct tracker decode(const struct track *track, struct bit_window *window, int count)
{
    struct tracker tracker = track->tracker;
    tracker_decode(&tracker, window, track->channel, count);
    if (repeats_another(track, window))
        tracker_erase(&tracker, window);
    return tracker;
}

static int stronger_first(const void *a, const void *b)
{
    const struct track *one = *(struct track *const *)a, *other = *(struct track *const *)b;
    float difference = replica_power(other->replica) - replica_power(one->replica);
    return difference != 0 ? (difference > 0) - (difference < 0) : (int)(one - other);
}

static int bits_before(const struct track *track, double time)
{
    return (int)ceil((time - track->tracker.sync.start) / track->tracker.sync.period);
}

struct tracker separation_decode(struct tracks *tracks, struct track *track,
                                 struct bit_window *window)
{
    double end = track->tracker.sync.start + TRACKER_WINDOW * track->tracker.sync.period;
    struct track *group[LOCK_MAX_SIGNALS] = {track};
    int count = 1;
    for (struct track *other = tracks->each; other < tracks->each + tracks->count; other++)
        if (separation_overlap(track, other) && bits_before(other, end) >= MIN_PREVIEW_BITS)
            group[count++] = other;
    qsort((void *)group, count, sizeof *group, stronger_first);

    /* Provisional decisions for the whole group, up to the end of this track's window. */
    int passes = count == 1 ? 0 : count - (group[count - 1] == track);
    for (int pass = 0; pass < passes; pass++) {
        struct track *next = group[pass % count];
        decode(next, window, MIN(bits_before(next, end), REPLICA_MAX_BITS));
        replica_fit(next->replica, next->channel, window, 0);
    }
    return decode(track, window, TRACKER_WINDOW);
}

void separation_restart(struct track *track)
{
    replica_restart(track->replica);
    replica_truncate(track->replica, track->tracker.sync.start);
    track->usual_power = 0;
}

double separation_look_ahead(struct track *track, struct bit_window *window)
{
    struct tracker tracker = track->tracker;
    while (tracker_is_ready(&tracker, track->channel)) {
        tracker_decode(&tracker, window, track->channel, TRACKER_WINDOW);
        separation_commit(track, window, tracker_advance(&tracker, window).count);
    }
    return tracker.sync.start;
}

void separation_commit(struct track *track, const struct bit_window *window, int final)
{
    replica_fit(track->replica, track->channel, window, final);
    float power = replica_power(track->replica);
    if (track->usual_power == 0)
        track->usual_power = power;
    if (power > 0)
        track->usual_power += POWER_SMOOTHING * (power - track->usual_power);
}

bool separation_is_known(const struct track *track, const struct bit_window *window)
{
    const struct track *each = track->all->each;
    for (const struct track *other = each; other < each + track->all->count; other++)
        if (other != track && replica_agreement(other->replica, window, ECHO_DELAY) > SAME_SIGNAL)
            return true;
    return false;
}
