#include "signal/acquire.h"

#include "base/util.h"
#include "signal/simd.h"

enum { MIN_BITS = 96, MAX_BITS = 496, MAX_PROPOSED = 4, CHUNK = 4, PHASES = TIMING_PHASES };

/* The limits that nvx-demod(1) promises, with a margin for the error of the estimates. */
static const double MAX_CLOCK_ERROR = 0.017; /* a fraction of the bit rate */
static const double MIN_SHIFT_HZ = 150, MAX_SHIFT_HZ = 205;
/* Standard deviations, chosen. Noise passes now and then, which costs only time in the trellis. */
static const float MIN_CLOCK[] = {2.4f, 3.5f}; /* at 100 Bd, and at any rate */
/*
 * Log-likelihood ratios, set above what noise reaches after refinement: a score of 30 with a timing
 * margin of 10. tests/bench/quiet counts the false locks.
 */
static const float MIN_SCORE = 45, MIN_MARGIN = 15, STRONG_MARGIN = 100;
/* Log-likelihood ratios, chosen: the lead needed over an earlier proposal and the old lock. */
static const float LATER_CLOCK = 4, TAKEOVER = 20;
static const double MIN_EXCESS = 8; /* chosen: noise seldom reaches this sum of excess_of */

/*
 * Estimates the frequency from the phase advance between two bits of the same tone. This needs no
 * bit timing, but is accurate to only a few Hz.
 */
static void refine_centre(const struct bit_window *window, struct sync *sync)
{
    float complex turn[2] = {0, 0};
    struct bit_tones bits[TONES_MAX_BITS];
    for (int third = 0; third < 3; third++) {
        tone_filter_read(&window->tones, sync->start + third * sync->period / 3, sync->period,
                         window->count, bits);
        for (int n = 1; n < window->count; n++) {
            for (int tone = 0; tone < 2; tone++) {
                if (power_of(bits[n].tone[tone]) > power_of(bits[n].tone[!tone]) &&
                    power_of(bits[n - 1].tone[tone]) > power_of(bits[n - 1].tone[!tone]))
                    turn[tone] += cmul(bits[n].tone[tone], conjf(bits[n - 1].tone[tone]));
            }
        }
    }
    float complex expected = phasor(sync->shift_hz * sync->period / 2);
    float complex error = cmul(turn[0], expected) + cmul(turn[1], conjf(expected));
    sync->centre_hz += cargf(error) / TAU / sync->period;
}

/* The timing metric of each phase in each chunk, minus its mean; stored twice, to wrap round. */
struct fits {
    int count;
    float chunks[MAX_BITS / CHUNK][2 * PHASES];
    float deviation; /* of a sum over all the chunks, if there is no clock */
};

static void take_fits(const struct bit_window *window, bool continuous, struct fits *fits)
{
    const struct sync *sync = &window->tones.sync;
    float bit_fits[MAX_BITS], squares = 0;
    *fits = (struct fits){.count = window->count / CHUNK};
    for (int phase = 0; phase < PHASES; phase++) {
        tone_filter_fit(&window->tones, sync->start + phase * sync->period / PHASES,
                        fits->count * CHUNK, continuous, bit_fits);
        for (int n = 0; n < fits->count * CHUNK; n++)
            fits->chunks[n / CHUNK][phase] += bit_fits[n];
    }
    for (int n = 0; n < fits->count; n++) {
        float *chunk = fits->chunks[n], mean = 0;
        for (int phase = 0; phase < PHASES; phase++)
            mean += chunk[phase] / PHASES;
        for (int phase = 0; phase < PHASES; phase++) {
            chunk[phase + PHASES] = chunk[phase] -= mean;
            squares += chunk[phase] * chunk[phase] / PHASES;
        }
    }
    fits->deviation = sqrtf(squares) + 1e-20f;
}

/* Each clock is a straight line through the fits. Returns the best, in standard deviations. */
static float find_clock(const struct bit_window *window, const struct fits *fits, double reach,
                        struct sync_offset *delta)
{
    double period = window->tones.sync.period, step = 1.0 / PHASES / window->count;
    int steps = (int)(reach / step);
    float best = 0;
    for (int i = -steps; i <= steps; i++) {
        float sums[PHASES] = {0};
        for (int n = 0; n < fits->count; n++) {
            double slid = i * step * ((n + 0.5) * CHUNK - window->count / 2.0) * PHASES;
            const float *chunk = fits->chunks[n] + (int)(slid + 0.5 + 100 * PHASES) % PHASES;
            for (int phase = 0; phase < PHASES; phase++)
                sums[phase] += chunk[phase];
        }
        for (int phase = 0; phase < PHASES; phase++) {
            if (sums[phase] > best) {
                best = sums[phase];
                *delta = (struct sync_offset){
                    {[AXIS_TIME] = phase * period / PHASES, [AXIS_PERIOD] = i * step * period}};
            }
        }
    }
    return best / fits->deviation;
}

static float score_at(const struct bit_window *window, enum phase_model phase_model,
                      struct sync_offset delta)
{
    struct trellis_state state;
    trellis_reset(&state);
    return bit_window_score(window, &state, phase_model, delta, NULL);
}

/* Hill climbing along one axis, finished by parabolic interpolation. */
static void climb(const struct bit_window *window, enum phase_model phase_model,
                  struct sync_offset *delta, enum sync_axis axis, double step)
{
    enum { MAX_STEPS = 4 };
    float scores[3];
    for (int i = 0; i < 3; i++) {
        struct sync_offset near = *delta;
        near.along[axis] += (i - 1) * step;
        scores[i] = score_at(window, phase_model, near);
    }
    for (int steps = 0; MAX(scores[0], scores[2]) > scores[1]; steps++) {
        int up = scores[2] > scores[0] ? 1 : -1;
        delta->along[axis] += up * step;
        if (steps == MAX_STEPS)
            return;
        struct sync_offset next = *delta;
        next.along[axis] += up * step;
        scores[1 - up] = scores[1];
        scores[1] = scores[1 + up];
        scores[1 + up] = score_at(window, phase_model, next);
    }
    float curvature = 2 * scores[1] - scores[0] - scores[2];
    delta->along[axis] += step * (scores[2] - scores[0]) / (2 * curvature + 1e-6f);
}

/* Measures the window again with the lock's timing, and estimates the levels from its bits. */
static void remeasure(struct bit_window *window, const struct channel *channel, struct lock *lock)
{
    struct trellis_state state;
    trellis_reset(&state);
    bit_window_measure(window, channel, &lock->sync, window->count);
    bit_window_scale(window, &lock->levels);
    bit_window_decode(window, &state, lock->phase_model);
    lock->pattern = (struct pattern){0};
    pattern_add(&lock->pattern, window->soft, window->count);
    levels_update(&lock->levels, window->bits, window->soft, window->count,
                  lock->sync.shift_hz * lock->sync.period, 1);
    bit_window_scale(window, &lock->levels);
}

/* The steps are chosen values, about the width of the likelihood peak for the phase model. */
static void refine(struct bit_window *window, const struct channel *channel, struct lock *lock)
{
    double hz = 20 * trellis_spread(lock->phase_model);
    double seconds = lock->phase_model == PHASE_DISCONTINUOUS ? 0.001 : 0.0004;
    struct sync_offset delta = {0};
    climb(window, lock->phase_model, &delta, AXIS_CENTRE, hz);
    climb(window, lock->phase_model, &delta, AXIS_SHIFT, 2 * hz);
    climb(window, lock->phase_model, &delta, AXIS_TIME, seconds);
    climb(window, lock->phase_model, &delta, AXIS_PERIOD, 3 * seconds / window->count);
    lock->sync = bit_window_sync(window, delta);
    remeasure(window, channel, lock);
}

static float choose_phase_model(const struct bit_window *window, struct lock *lock)
{
    float best = -INFINITY;
    for (enum phase_model phase_model = 0; phase_model < PHASE_MODELS; phase_model++) {
        float score = score_at(window, phase_model, (struct sync_offset){0});
        if (score > best) {
            best = score;
            lock->phase_model = phase_model;
        }
    }
    return best;
}

static bool is_refused(const struct acquire_request *request, const struct bit_window *window,
                       const struct lock *lock)
{
    return request->accept && !request->accept(request->context, &lock->pattern, window);
}

/* Refines the lock and scores it. A hopeless one is left with a timing margin of 0. */
static void evaluate(struct bit_window *window, const struct channel *channel,
                     const struct acquire_request *request, struct lock *lock)
{
    lock->timing_margin = 0;
    if (request->accept) { /* most are refused, and this spares them the refinement */
        struct lock rough = *lock;
        remeasure(window, channel, &rough);
        if (is_refused(request, window, &rough))
            return;
    }
    bit_window_measure(window, channel, &lock->sync, window->count);
    bit_window_scale(window, &lock->levels);
    refine(window, channel, lock);
    if (lock->pattern.kind == PATTERN_HUM || choose_phase_model(window, lock) < MIN_SCORE * 0.7f)
        return;
    refine(window, channel, lock);
    if (is_refused(request, window, lock))
        return;
    lock->score = choose_phase_model(window, lock);
    lock->timing_margin = lock->score;
    for (int fifth = 2; fifth <= 3; fifth++) {
        struct sync_offset off = {{[AXIS_TIME] = fifth * lock->sync.period / 5}};
        lock->timing_margin =
            fminf(lock->timing_margin, lock->score - score_at(window, lock->phase_model, off));
    }
}

/* Scores that rest on different estimates of the noise cannot be compared; this scores again. */
static float rescore(struct bit_window *window, const struct channel *channel,
                     const struct lock *lock, const struct levels *levels)
{
    bit_window_measure(window, channel, &lock->sync, window->count);
    bit_window_scale(window, levels);
    return score_at(window, lock->phase_model, (struct sync_offset){0});
}

static bool beats(struct bit_window *window, const struct channel *channel, const struct lock *lock,
                  const struct lock *other, float margin)
{
    return rescore(window, channel, lock, &lock->levels) >
           rescore(window, channel, other, &lock->levels) + margin;
}

static bool is_same_clock(const struct bit_window *window, struct sync_offset a,
                          struct sync_offset b)
{
    double period = 1.0 / NOMINAL_BAUD;
    return fabs(remainder(a.along[AXIS_TIME] - b.along[AXIS_TIME], period)) < period / 5 &&
           fabs(a.along[AXIS_PERIOD] - b.along[AXIS_PERIOD]) * window->count < period / 3;
}

/* Lists the clocks worth evaluating. Nearly every real one is nominal, so that is always tried. */
static int propose(const struct bit_window *window, struct lock locks[MAX_PROPOSED])
{
    struct sync_offset clocks[MAX_PROPOSED];
    struct levels levels;
    int count = 0;
    levels_estimate(&levels, window->bits, window->count);
    for (int continuous = 1; continuous >= 0; continuous--) {
        struct fits fits;
        take_fits(window, continuous, &fits);
        for (int wide = 0; wide < 2; wide++) {
            bool fresh = find_clock(window, &fits, wide ? MAX_CLOCK_ERROR : 0, &clocks[count]) >=
                         MIN_CLOCK[wide];
            for (int i = 0; i < count; i++)
                fresh = fresh && !is_same_clock(window, clocks[i], clocks[count]);
            if (!fresh)
                continue;
            locks[count] =
                (struct lock){.sync = bit_window_sync(window, clocks[count]),
                              .levels = levels,
                              .phase_model = continuous ? PHASE_FADING : PHASE_DISCONTINUOUS};
            count++;
        }
    }
    return count;
}

static bool is_acceptable(const struct lock *lock, const struct acquire_request *request)
{
    bool expected = !request->just_appeared && lock->pattern.kind == PATTERN_BROADCAST;
    return lock->sync.shift_hz >= MIN_SHIFT_HZ && lock->sync.shift_hz <= MAX_SHIFT_HZ &&
           lock->score >= MIN_SCORE &&
           lock->timing_margin >= (expected ? MIN_MARGIN : STRONG_MARGIN);
}

static bool beats_current(struct bit_window *window, const struct channel *channel,
                          const struct lock *lock, struct lock current_lock)
{
    struct sync *sync = &current_lock.sync;
    sync_advance(sync, round((lock->sync.start - sync->start) / sync->period) * sync->period);
    rescore(window, channel, &current_lock, &lock->levels);
    choose_phase_model(window, &current_lock);
    return beats(window, channel, lock, &current_lock, TAKEOVER);
}

enum acquire_result acquire(struct bit_window *window, const struct channel *channel,
                            const struct acquire_request *request, struct lock *lock)
{
    double end = fmin(channel_end(channel), request->until) - 0.05;
    double from = fmax(request->from, channel_begin(channel));
    int count = (int)fmin((end - from) * NOMINAL_BAUD, MAX_BITS);
    if (count < MIN_BITS)
        return ACQUIRE_NOTHING;
    struct sync rough = {end - (double)count / NOMINAL_BAUD, 1.0 / NOMINAL_BAUD, request->centre_hz,
                         NOMINAL_SHIFT_HZ, 0};
    bit_window_measure(window, channel, &rough, count);
    refine_centre(window, &rough);
    bit_window_measure(window, channel, &rough, count);

    struct lock locks[MAX_PROPOSED], *best = NULL;
    for (int i = 0, proposed = propose(window, locks); i < proposed; i++) {
        if (best && best->phase_model == PHASE_STEADY && best->timing_margin >= STRONG_MARGIN &&
            locks[i].phase_model == PHASE_DISCONTINUOUS)
            break; /* the phase is clearly continuous */
        evaluate(window, channel, request, &locks[i]);
        if (is_acceptable(&locks[i], request) &&
            (!best || beats(window, channel, &locks[i], best, LATER_CLOCK)))
            best = &locks[i];
    }
    if (!best)
        return ACQUIRE_NOTHING;
    if (request->current_lock && !beats_current(window, channel, best, *request->current_lock))
        return ACQUIRE_CURRENT;
    int half = count / 2;
    *lock = *best;
    lock->seconds = count * lock->sync.period;
    sync_advance(&lock->sync, half * lock->sync.period);
    return ACQUIRE_NEW;
}

/* By how much the power of a bit is nearer that of the signal than that of noise, up to 3. */
static float excess_of(const struct bit_tones *bit, const struct levels *levels)
{
    float threshold = 2 * levels->noise + MIN(0.35f * levels->signal, 2 * levels->noise);
    return MIN((power_of(bit->tone[0]) + power_of(bit->tone[1])) / threshold, 4) - 1;
}

/* The onset in the second half of what was examined. */
static double late_onset(struct bit_window *window, const struct channel *channel,
                         const struct lock *lock)
{
    const struct sync *sync = &lock->sync;
    bit_window_measure(window, channel, sync, (int)(lock->seconds / 2 / sync->period));
    double onset = sync->start, excess = 0, least = 0;
    for (int n = 0; n < window->count && excess < least + MIN_EXCESS; n++) {
        excess += excess_of(&window->bits[n], &lock->levels);
        if (excess < least) {
            least = excess;
            onset = sync->start + (n + 1) * sync->period;
        }
    }
    return excess < least + MIN_EXCESS ? sync->start : onset;
}

double acquire_onset(struct bit_window *window, const struct channel *channel,
                     const struct lock *lock, double from)
{
    struct sync sync = lock->sync;
    double onset = sync.start, excess = 0, most = 0;
    for (int count; (count = (int)fmin((sync.start - from) / sync.period, MAX_BITS)) > 0;) {
        sync_advance(&sync, -count * sync.period);
        bit_window_measure(window, channel, &sync, count);
        for (int n = count - 1; n >= 0; n--) {
            excess += excess_of(&window->bits[n], &lock->levels);
            if (excess > most) {
                most = excess;
                onset = sync.start + n * sync.period;
            }
        }
    }
    return most < MIN_EXCESS ? late_onset(window, channel, lock) : onset;
}
