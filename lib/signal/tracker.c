#include "signal/tracker.h"

#include "base/util.h"
#include "signal/simd.h"

enum { SPAN = TRACKER_BLOCK + TRACKER_LOOKAHEAD, SETTLING_BLOCKS = 8 };

/* How much each quantity, and its rate, may stray in a second. */
static const struct {
    double value, rate;
} strays[AXIS_PERIOD] = {
    [AXIS_TIME] = {3e-5, 6e-6},
    [AXIS_CENTRE] = {0.08, 0.03},
    [AXIS_SHIFT] = {0.05, 0},
};

static const float LEVEL_SHARE = 0.1f;   /* of each block in the lasting levels: 3 s */
static const float MERIT_MEMORY = 0.88f; /* from one contest of the wanders to the next */
static const float MIN_BETTER = 1.02f;   /* a rival timing is not tried for less */
static const float MIN_UNPAIRED = 1.5f;  /* the SNR at which bits count that show no pairs */
/* The scores below are logs of likelihood. */
static const float MIN_JUMP = 13;
static const float PRESENT = 0.07f; /* a bit; a signal at 0 dB gives 0.2 */
static const float EASY = 1;        /* for each bit, which takes about 11 dB */
static const float MAX_MISSING = 8;
static const float MIN_MISFIT = 1.65f; /* a bit; under the right lock it stays near 1.4 or less */
static const double LONGEST_MISFIT = 2.5; /* seconds, after which it has become usual */

static double square(double value)
{
    return value * value;
}

static void loop_coast(struct kalman *loop, enum sync_axis axis, double seconds)
{
    loop->variance += seconds * (2 * loop->covariance + seconds * loop->rate_variance +
                                 square(strays[axis].value));
    loop->covariance += seconds * loop->rate_variance;
    loop->rate_variance += seconds * square(strays[axis].rate);
}

/*
 * Takes the slope and the bend of the score as a measurement and its weight. Returns the
 * correction, and that of the rate. In a fade the score is flat, and nothing moves.
 */
static double loop_correct(struct kalman *loop, double slope, double bend, double *rate)
{
    double share = 1 / (1 + loop->variance * bend), correction = loop->variance * slope * share;
    *rate = loop->covariance * slope * share;
    loop->rate_variance -= square(loop->covariance) * bend * share;
    loop->covariance *= share;
    loop->variance *= share;
    return correction;
}

void tracker_start(struct tracker *tracker, const struct lock *lock, double from)
{
    *tracker = (struct tracker){.sync = lock->sync,
                                .levels = lock->levels,
                                .phase_model = lock->phase_model,
                                .pattern = lock->pattern};
    struct sync *sync = &tracker->sync;
    double back = ceil((from - sync->start) / sync->period) * sync->period;
    sync_advance(sync, back);
    tracker->heard = tracker->fitted = sync->start;
    trellis_reset(&tracker->state);

    /* The lock is surest where it was made; an error in a rate grows on the way back from there. */
    double clock = square(0.0006 / lock->seconds), drift = square(0.3);
    tracker->loops[AXIS_TIME] =
        (struct kalman){square(2e-4) + clock * back * back, clock * back, clock};
    tracker->loops[AXIS_CENTRE] = (struct kalman){1 + drift * back * back, drift * back, drift};
    tracker->loops[AXIS_SHIFT] = (struct kalman){square(2), 0, 0};
}

/* Tries a step to either side along each axis, and lets the loops act on what that shows. */
static struct sync_offset follow(struct tracker *tracker, const struct bit_window *window,
                                 double *clock)
{
    double hz = 22 * trellis_spread(tracker->phase_model);
    double steps[AXIS_PERIOD] = {tracker->phase_model >= PHASE_MULTIPATH ? 0.0008 : 0.0004, hz,
                                 2 * hz};
    double rates[AXIS_PERIOD], here = 0;
    struct sync_offset correction = {0};
    for (int n = 0; n < SPAN; n++)
        here += window->trellis.scores[n];
    for (enum sync_axis axis = 0; axis < AXIS_PERIOD; axis++) {
        double step = steps[axis], sides[2];
        for (int side = 0; side < 2; side++) {
            struct sync_offset delta = {0};
            delta.along[axis] = side ? step : -step;
            sides[side] =
                bit_window_score(window, &tracker->state, tracker->phase_model, delta, SPAN, NULL);
        }
        double slope = (sides[1] - sides[0]) / (2 * step);
        double bend = (2 * here - sides[0] - sides[1]) / (step * step);
        /* Off the top of the hill the bend misleads, so no top is sought beyond two steps. */
        bend = fmax(bend, fabs(slope) / (2 * step));
        correction.along[axis] = loop_correct(&tracker->loops[axis], slope, bend, &rates[axis]);
    }
    *clock = rates[AXIS_TIME];
    tracker->drift_hz += rates[AXIS_CENTRE];
    return correction;
}

/* Keeps a running contest of the wanders. All start from nothing, so none is favoured. */
static void choose_phase_model(struct tracker *tracker, const struct bit_window *window)
{
    struct trellis_state blank;
    trellis_reset(&blank);
    for (enum phase_model phase_model = 0; phase_model < PHASE_MODELS; phase_model++)
        tracker->merit[phase_model] =
            MERIT_MEMORY * tracker->merit[phase_model] +
            bit_window_score(window, &blank, phase_model, (struct sync_offset){0}, SPAN, NULL);
    for (enum phase_model phase_model = 0; phase_model < PHASE_MODELS; phase_model++)
        if (tracker->merit[phase_model] > tracker->merit[tracker->phase_model] + 1)
            tracker->phase_model = phase_model;
}

/* The offset of a timing that suits the end of the window better than the present one, or 0. */
static double better_timing(const struct tracker *tracker, const struct bit_window *window)
{
    enum { FIRST = SPAN - 40 };
    const struct sync *sync = &tracker->sync;
    float sums[TIMING_PHASES], fits[SPAN];
    int best = 0;
    for (int phase = 0; phase < TIMING_PHASES; phase++) {
        double start = sync->start + (FIRST - 1 + (double)phase / TIMING_PHASES) * sync->period;
        tone_filter_fit(&window->tones, start, SPAN - FIRST, tracker->phase_model < PHASE_MULTIPATH,
                        fits);
        sums[phase] = 0;
        for (int n = 0; n < SPAN - FIRST; n++)
            sums[phase] += fits[n];
        best = sums[phase] > sums[best] ? phase : best;
    }
    if (sums[best] < MIN_BETTER * sums[0])
        return 0;
    return remainder((double)best / TIMING_PHASES, 1) * sync->period;
}

/* The bit from which the timing should move by *offset, or SPAN if it should not. */
static int find_jump(const struct tracker *tracker, const struct bit_window *window, double *offset)
{
    *offset = better_timing(tracker, window);
    if (*offset == 0)
        return SPAN;
    /* The phase jumps too, and the rival must not pay for the bits it needs to find it. */
    enum phase_model phase_model = MAX(tracker->phase_model, PHASE_FADING);
    struct trellis_state blank;
    float here[SPAN], there[SPAN], lead = 0, most = MIN_JUMP;
    trellis_reset(&blank);
    bit_window_score(window, &blank, phase_model, (struct sync_offset){0}, SPAN, here);
    bit_window_score(window, &blank, phase_model, (struct sync_offset){{[AXIS_TIME] = *offset}},
                     SPAN, there);
    int at = SPAN;
    for (int n = SPAN - 1; n >= 0; n--) {
        lead += there[n] - here[n];
        if (lead > most) {
            most = lead;
            at = n;
        }
    }
    return at;
}

/* A row of dashes looks like hum, but comes at the level of the broadcast that it is part of. */
static bool is_credible(struct tracker *tracker)
{
    const struct levels *levels = &tracker->levels;
    enum pattern_kind kind = tracker->pattern.kind;
    if (kind == PATTERN_BROADCAST) {
        tracker->broadcast_level = levels->signal;
        return true;
    }
    bool goes_on = tracker->broadcast_level > 0 && levels->signal > tracker->broadcast_level / 3;
    return levels->signal > MIN_UNPAIRED * levels->noise && (goes_on || kind == PATTERN_RANDOM);
}

static void listen(struct tracker *tracker, const struct bit_window *window, int count)
{
    pattern_add(&tracker->pattern, window->soft, count);
    bool credible = is_credible(tracker);
    for (int n = 0; n < count; n++) {
        float gain = credible ? MIN(window->trellis.scores[n], 2) : 0;
        tracker->missing = CLAMP(tracker->missing + PRESENT - gain, 0, MAX_MISSING);
        if (tracker->missing == 0)
            tracker->heard = tracker->sync.start + (n + 1) * tracker->sync.period;
    }
}

/*
 * A station that comes on a little off is heard, but its phases do not suit the old lock. Those of
 * a fading signal never do for long, so they say nothing.
 */
static void weigh_fit(struct tracker *tracker, const struct bit_window *window, int count)
{
    for (int n = 0; n < count; n++) {
        float misfit = trellis_peak(&window->metrics[n]) - window->trellis.scores[n];
        tracker->misfit += (misfit - tracker->misfit) / (2 * TRACKER_BLOCK);
    }
    bool fading = tracker->phase_model == PHASE_FADING || tracker->phase_model == PHASE_MULTIPATH;
    if (tracker->blocks < SETTLING_BLOCKS || tracker->heard - tracker->fitted > LONGEST_MISFIT)
        tracker->usual_misfit = tracker->misfit;
    if (fading || tracker->misfit < MAX(MIN_MISFIT, 1.2f * tracker->usual_misfit)) {
        tracker->usual_misfit += LEVEL_SHARE * (tracker->misfit - tracker->usual_misfit);
        tracker->fitted = tracker->heard;
    }
}

/* Takes the first count bits of the window as decided. */
static void pass(struct tracker *tracker, const struct bit_window *window, int count)
{
    struct sync *sync = &tracker->sync;
    double seconds = count * sync->period;
    listen(tracker, window, count);
    weigh_fit(tracker, window, count);
    levels_update(&tracker->levels, window->bits, window->soft, count,
                  sync->shift_hz * sync->period, LEVEL_SHARE * (float)count / TRACKER_BLOCK);
    levels_advance(&tracker->levels, window->bits, count);
    tracker->state = window->trellis.states[count];
    sync_advance(sync, seconds);
    sync->centre_hz += tracker->drift_hz * seconds;
    for (enum sync_axis axis = 0; axis < AXIS_PERIOD; axis++)
        loop_coast(&tracker->loops[axis], axis, seconds);
}

/* A strong signal whose every bit fits as it should needs little attention. */
static bool is_easy(const struct tracker *tracker, const struct bit_window *window)
{
    float least = INFINITY;
    for (int n = 1; n < SPAN; n++)
        least = MIN(least, window->trellis.scores[n]);
    return tracker->phase_model <= PHASE_JITTER && least > EASY &&
           tracker->blocks > SETTLING_BLOCKS;
}

bool tracker_step(struct tracker *tracker, struct bit_window *window, const struct channel *channel,
                  struct bit_block *block)
{
    struct sync *sync = &tracker->sync;
    if (sync->start + (SPAN + 1) * sync->period > channel_end(channel))
        return false;
    bit_window_measure(window, channel, sync, SPAN);
    levels_detect_step(&tracker->levels, window->bits, TRACKER_BLOCK + TRACKER_LOOKAHEAD / 4);
    bit_window_scale(window, &tracker->levels);
    bit_window_decode(window, &tracker->state, tracker->phase_model);

    struct sync_offset correction = {0};
    double offset = 0, clock = 0;
    bool easy = is_easy(tracker, window);
    unsigned every = easy ? 6 : 2;
    int jump = easy && tracker->blocks % every ? SPAN : find_jump(tracker, window, &offset);
    int count = CLAMP(jump, 1, TRACKER_BLOCK);
    if (jump <= TRACKER_BLOCK)
        correction.along[AXIS_TIME] = offset;
    else if (jump == SPAN && tracker->blocks % every == 0)
        correction = follow(tracker, window, &clock);
    else if (jump == SPAN && tracker->blocks % (2 * every) == 1)
        choose_phase_model(tracker, window);
    tracker->blocks++;

    *block = (struct bit_block){sync->start,     sync->period,
                                sync->centre_hz, levels_snr_db(&tracker->levels),
                                count,           window->soft};
    pass(tracker, window, count);
    sync_advance(sync, correction.along[AXIS_TIME]);
    sync->period = CLAMP(sync->period * (1 + clock), 0.0097, 0.0103);
    sync->centre_hz += correction.along[AXIS_CENTRE];
    sync->shift_hz = CLAMP(sync->shift_hz + correction.along[AXIS_SHIFT], 140, 215);
    if (jump <= TRACKER_BLOCK) {
        trellis_reset(&tracker->state);
        tracker->loops[AXIS_TIME].variance += square(0.001);
    }
    return true;
}
