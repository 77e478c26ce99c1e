#include "signal/separation.h"

#include "base/util.h"
#include "signal/simd.h"

enum { PIECE = 128, MIN_PREVIEW_BITS = 8 };
enum { ROUNDS = 2 }; /* chosen: a second round helps where the signals are of similar power */

/* Tuned with tests/channel/traffic: bits on each side, and a ratio to the weaker signal's power. */
enum { FADE_SPAN = 12 };
static const float MAX_FADED = 1.5f;

/* Chosen. Beyond this distance the channel filter removes the main lobe of the other signal. */
static const double OVERLAP_HZ = 450;
static const double SAME_PASSBAND_HZ = 30; /* chosen: two such filters pass the same signal */

/*
 * The agreement of bits above which two signals are one: in a block, and in acquisition. Different
 * texts give up to about 0.4 and 0.2. Tuned with tests/channel/lone and traffic.
 */
static const float SAME_BLOCK = 0.7f, SAME_SIGNAL = 0.3f;
enum { RECENT_BITS = 128 }; /* chosen: in acquisition these are also tested alone, as a block */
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

void separation_attach(struct channel *channel, struct track *track, enum downmix downmix,
                       double centre_hz, float power)
{
    /*
     * Where the filter cuts a stronger signal in two, its spectral lines pass for carriers. If they
     * were cancelled, they would be subtracted twice.
     */
    bool beside = false;
    for (int i = 0; i < track->all->count; i++) {
        const struct track *other = &track->all->each[i];
        struct passband passband = channel_passband(other->channel);
        double distance = fabs(passband.centre_hz - centre_hz);
        beside |= other != track && other->locked && other->usual_power > power &&
                  passband.downmix == downmix && distance >= SAME_PASSBAND_HZ &&
                  distance < OVERLAP_HZ;
    }
    channel_keep_carriers(channel, beside);
    channel_set_subtraction(channel, subtract_others, track);
}

/* When a signal ends, its tracker may go on to follow the residual of another. */
static bool repeats_another(const struct track *track, const struct bit_window *window)
{
    const struct track *each = track->all->each;
    double end = window->tones.sync.start + window->count * window->tones.sync.period;
    for (const struct track *other = each; other < each + track->all->count; other++) {
        if (other == track ||
            replica_agreement(other->replica, window, 0, BLOCK_DELAY) < SAME_BLOCK)
            continue;
        bool decided = !other->locked || other->tracker.sync.start > end;
        if (decided || replica_power(other->replica) > replica_power(track->replica))
            return true;
    }
    return false;
}

static int bits_before(const struct track *track, double time)
{
    return (int)ceil((time - track->tracker.sync.start) / track->tracker.sync.period);
}

/* The power of a replica, as the tone filters on this channel would measure it. */
static float tone_power(float power, const struct channel *channel)
{
    float gain = channel_passband(channel).gain * (float)channel_rate(channel) / NOMINAL_BAUD;
    return power * gain * gain;
}

/*
 * Erases the bits in which the channel holds little more than a weaker signal. This one has ended
 * or faded there, and its replica would take in the other.
 */
static void erase_fades(const struct track *track, const struct track *weaker,
                        const struct bit_window *window, float *factors)
{
    /* The last fit is too low if this replica has already begun to take in the other. */
    float alone =
        tone_power(MAX(replica_power(weaker->replica), weaker->usual_power), track->channel);
    float both = alone + tone_power(track->usual_power, track->channel);
    float threshold =
        MIN(sqrtf(alone) * sqrtf(both), MAX_FADED * alone) + 2 * track->tracker.levels.noise;
    int subtracted = bits_before(track, replica_end(weaker->replica));
    for (int n = 0; n < window->count; n++) {
        int from = MAX(n - FADE_SPAN, 0), to = MIN(n + FADE_SPAN + 1, window->count);
        float power = 0;
        for (int i = from; i < to; i++)
            power += power_of(window->bits[i].tone[0]) + power_of(window->bits[i].tone[1]) +
                     (i < subtracted ? alone : 0);
        if (power < threshold * (float)(to - from))
            factors[n] = 0;
    }
}

/*
 * Each signal is decoded with the other subtracted, so they also confirm each other's errors. The
 * final LLRs therefore count the other as noise again: a weaker one in full, and a stronger one
 * less, the stronger it is. The rule was chosen with under-mondolfo of tests/channel/traffic.
 */
static float feedback_noise(const struct track *track, const struct track *other)
{
    float own = replica_power(track->replica), power = replica_power(other->replica);
    return tone_power(power > own ? own * (own / power) : power, track->channel);
}

enum round { ROUND_FIRST, ROUND_LATER, ROUND_FINAL, ROUND_ALONE };

static struct tracker decode(const struct track *track, struct bit_window *window, int count,
                             enum round round)
{
    struct tracker tracker = track->tracker;
    if (round == ROUND_ALONE)
        tracker_decode_alone(&tracker, window, track->channel);
    else
        tracker_decode(&tracker, window, track->channel, count);
    float factors[REPLICA_MAX_BITS], noise = 0;
    for (int n = 0; n < window->count; n++)
        factors[n] = 1;
    for (int i = 0; i < track->all->count; i++) {
        const struct track *other = &track->all->each[i];
        if (!separation_overlap(track, other) || !tracker_is_present(&other->tracker))
            continue;
        if (round == ROUND_FIRST && other->usual_power < track->usual_power)
            erase_fades(track, other, window, factors);
        if (round == ROUND_FINAL)
            noise += feedback_noise(track, other);
    }
    float factor = repeats_another(track, window) ? 0 : levels_discount(&tracker.levels, noise);
    bool changed = false;
    for (int n = 0; n < window->count; n++) {
        factors[n] *= factor;
        changed |= factors[n] < 1;
    }
    if (changed)
        tracker_discount(&tracker, window, factors);
    return tracker;
}

/* Lists the track and those that overlap it before a time, strongest first. Returns the count. */
static int list_group(struct track *track, double end, struct track *group[LOCK_MAX_SIGNALS])
{
    int count = 1;
    group[0] = track;
    for (int i = 0; i < track->all->count; i++) {
        struct track *other = &track->all->each[i];
        if (!separation_overlap(track, other) || bits_before(other, end) < MIN_PREVIEW_BITS)
            continue;
        int at = count++;
        for (; at > 0 && group[at - 1]->usual_power < other->usual_power; at--)
            group[at] = group[at - 1];
        group[at] = other;
    }
    return count;
}

struct tracker separation_decode(struct track *track, struct bit_window *window)
{
    double end = track->tracker.sync.start + TRACKER_WINDOW * track->tracker.sync.period;
    struct track *group[LOCK_MAX_SIGNALS];
    int count = list_group(track, end, group);

    /* Provisional decisions for the whole group, up to the end of this track's window. */
    int passes = count == 1 ? 0 : ROUNDS * count - (group[count - 1] == track);
    for (int pass = 0; pass < passes; pass++) {
        struct track *next = group[pass % count];
        decode(next, window, MIN(bits_before(next, end), REPLICA_MAX_BITS),
               pass < count ? ROUND_FIRST : ROUND_LATER);
        replica_fit(next->replica, next->channel, window, 0);
    }
    return decode(track, window, TRACKER_WINDOW, count == 1 ? ROUND_ALONE : ROUND_FINAL);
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

void separation_commit(struct track *track, const struct bit_window *window, int decided)
{
    replica_fit(track->replica, track->channel, window, decided);
    float power = replica_power(track->replica);
    if (track->usual_power == 0)
        track->usual_power = power;
    if (power > 0)
        track->usual_power += POWER_SMOOTHING * (power - track->usual_power);
}

static bool is_same_signal(const struct track *other, const struct pattern *pattern,
                           const struct bit_window *window)
{
    /* All stations phase alike, so two that are phasing can be told apart only later. */
    if (other->locked && pattern_is_phasing(&other->tracker.pattern) && pattern_is_phasing(pattern))
        return true;
    int recent = MAX(window->count - RECENT_BITS, 0);
    return replica_agreement(other->replica, window, 0, ECHO_DELAY) > SAME_SIGNAL ||
           replica_agreement(other->replica, window, recent, ECHO_DELAY) > SAME_BLOCK;
}

bool separation_is_new(const void *track, const struct pattern *pattern,
                       const struct bit_window *window)
{
    const struct tracks *all = ((const struct track *)track)->all;
    bool is_new = pattern_is_readable(pattern);
    for (const struct track *other = all->each; is_new && other < all->each + all->count; other++)
        is_new = other == track || !is_same_signal(other, pattern, window);
    return is_new;
}
