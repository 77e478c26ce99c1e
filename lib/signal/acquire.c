#include "signal/acquire.h"

#include "base/util.h"
#include "signal/simd.h"

enum { MIN_BITS = 96, MAX_BITS = 496, MAX_PROPOSED = 4, CHUNK = 4, PHASES = TONES_PHASES };

static const double MAX_CLOCK_ERROR = 0.017;
static const double MIN_SHIFT_HZ = 150, MAX_SHIFT_HZ = 205;
/* In deviations of the fit. Noise passes now and then, and costs only the work of the trellis. */
static const float MIN_CLOCK[] = {2.4f, 3.5f}; /* nominal, and any */
/* In logs of likelihood. Noise, polished, scores up to 30 with a proof of 10. */
static const float MIN_SCORE = 45, MIN_PROOF = 15, STRONG_PROOF = 100;
static const float LATER_CLOCK = 4, TAKEOVER = 20; /* the lead that each needs */

/*
 * Each tone's frequency, from how its phase turns while it lasts. That needs no timing, but is
 * good to only a few Hz.
 */
static void refine_centre(const struct window *window, struct tuning *tuning)
{
    float complex turn[2] = {0, 0};
    struct bit_tones bits[TONES_MAX_BITS];
    for (int third = 0; third < 3; third++) {
        tones_read(&window->tones, tuning->start + third * tuning->period / 3, tuning->period,
                   window->count, bits);
        for (int n = 1; n < window->count; n++) {
            for (int tone = 0; tone < 2; tone++) {
                if (power_of(bits[n].tone[tone]) > power_of(bits[n].tone[!tone]) &&
                    power_of(bits[n - 1].tone[tone]) > power_of(bits[n - 1].tone[!tone]))
                    turn[tone] += cmul(bits[n].tone[tone], conjf(bits[n - 1].tone[tone]));
            }
        }
    }
    float complex expected = phasor(tuning->shift_hz * tuning->period / 2);
    float complex error = cmul(turn[0], expected) + cmul(turn[1], conjf(expected));
    tuning->centre_hz += cargf(error) / TAU / tuning->period;
}

/* How much better than the others each timing fits each few bits; twice over, to wrap round. */
struct fits {
    int count;
    float chunks[MAX_BITS / CHUNK][2 * PHASES];
    float deviation; /* of a sum over all the chunks, if there is no clock */
};

static void take_fits(const struct window *window, bool continuous, struct fits *fits)
{
    const struct tuning *tuning = &window->tones.tuning;
    float bit_fits[MAX_BITS], squares = 0;
    *fits = (struct fits){.count = window->count / CHUNK};
    for (int phase = 0; phase < PHASES; phase++) {
        tones_fit(&window->tones, tuning->start + phase * tuning->period / PHASES,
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

/* Tries each clock within reach as a line through the fits. Returns the best, in deviations. */
static float find_clock(const struct window *window, const struct fits *fits, double reach,
                        struct nudge *nudge)
{
    double period = window->tones.tuning.period, step = 1.0 / PHASES / window->count;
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
                *nudge = (struct nudge){
                    {[AXIS_TIME] = phase * period / PHASES, [AXIS_PERIOD] = i * step * period}};
            }
        }
    }
    return best / fits->deviation;
}

static float try(const struct window *window, enum wander wander, struct nudge nudge)
{
    struct trellis_state state;
    trellis_reset(&state);
    return window_try(window, &state, wander, nudge, window->count, NULL);
}

/* Walks uphill along one axis, and ends on the top of a parabola. */
static void climb(const struct window *window, enum wander wander, struct nudge *nudge,
                  enum axis axis, double step)
{
    enum { MAX_STEPS = 4 };
    float scores[3];
    for (int i = 0; i < 3; i++) {
        struct nudge near = *nudge;
        near.along[axis] += (i - 1) * step;
        scores[i] = try(window, wander, near);
    }
    for (int steps = 0; MAX(scores[0], scores[2]) > scores[1]; steps++) {
        int up = scores[2] > scores[0] ? 1 : -1;
        nudge->along[axis] += up * step;
        if (steps == MAX_STEPS)
            return;
        struct nudge next = *nudge;
        next.along[axis] += up * step;
        scores[1 - up] = scores[1];
        scores[1] = scores[1 + up];
        scores[1 + up] = try(window, wander, next);
    }
    float bend = 2 * scores[1] - scores[0] - scores[2];
    nudge->along[axis] += step * (scores[2] - scores[0]) / (2 * bend + 1e-6f);
}

/* Measures the window anew under the lock's tuning, and learns the levels from its bits. */
static void settle(struct window *window, const struct channel *channel, struct lock *lock)
{
    struct trellis_state state;
    trellis_reset(&state);
    window_measure(window, channel, &lock->tuning, window->count);
    window_weigh(window, &lock->levels);
    window_decide(window, &state, lock->wander);
    lock->pattern = (struct pattern){0};
    pattern_add(&lock->pattern, window->soft, window->count);
    levels_learn(&lock->levels, window->bits, window->soft, window->count,
                 lock->tuning.shift_hz * lock->tuning.period, 1);
    window_weigh(window, &lock->levels);
}

static void polish(struct window *window, const struct channel *channel, struct lock *lock)
{
    double hz = 20 * trellis_spread(lock->wander);
    double seconds = lock->wander == WANDER_UNLINKED ? 0.001 : 0.0004;
    struct nudge nudge = {0};
    climb(window, lock->wander, &nudge, AXIS_CENTRE, hz);
    climb(window, lock->wander, &nudge, AXIS_SHIFT, 2 * hz);
    climb(window, lock->wander, &nudge, AXIS_TIME, seconds);
    climb(window, lock->wander, &nudge, AXIS_PERIOD, 3 * seconds / window->count);
    lock->tuning = window_tuning(window, nudge);
    settle(window, channel, lock);
}

static float choose_wander(const struct window *window, struct lock *lock)
{
    float best = -INFINITY;
    for (enum wander wander = 0; wander < WANDER_COUNT; wander++) {
        float score = try(window, wander, (struct nudge){0});
        if (score > best) {
            best = score;
            lock->wander = wander;
        }
    }
    return best;
}

/* Polishes the lock and scores it. One that is hopeless is left with no proof. */
static void prove(struct window *window, const struct channel *channel, struct lock *lock)
{
    window_measure(window, channel, &lock->tuning, window->count);
    window_weigh(window, &lock->levels);
    lock->timing_margin = 0;
    polish(window, channel, lock);
    if (lock->pattern.kind == PATTERN_HUM || choose_wander(window, lock) < MIN_SCORE * 0.7f)
        return;
    polish(window, channel, lock);
    lock->score = choose_wander(window, lock);
    lock->timing_margin = lock->score;
    for (int fifth = 2; fifth <= 3; fifth++) {
        struct nudge off = {{[AXIS_TIME] = fifth * lock->tuning.period / 5}};
        lock->timing_margin =
            fminf(lock->timing_margin, lock->score - try(window, lock->wander, off));
    }
}

/* Scores that rest on different estimates of the noise cannot be compared; this scores anew. */
static float rescore(struct window *window, const struct channel *channel, const struct lock *lock,
                     const struct levels *levels)
{
    window_measure(window, channel, &lock->tuning, window->count);
    window_weigh(window, levels);
    return try(window, lock->wander, (struct nudge){0});
}

static bool beats(struct window *window, const struct channel *channel, const struct lock *lock,
                  const struct lock *rival, float margin)
{
    return rescore(window, channel, lock, &lock->levels) >
           rescore(window, channel, rival, &lock->levels) + margin;
}

static bool is_same_clock(const struct window *window, struct nudge a, struct nudge b)
{
    double period = 1.0 / NOMINAL_BAUD;
    return fabs(remainder(a.along[AXIS_TIME] - b.along[AXIS_TIME], period)) < period / 5 &&
           fabs(a.along[AXIS_PERIOD] - b.along[AXIS_PERIOD]) * window->count < period / 3;
}

/* Lists the clocks worth proving. Nearly every real one is nominal, so that is always tried. */
static int propose(const struct window *window, struct lock locks[MAX_PROPOSED])
{
    struct nudge clocks[MAX_PROPOSED];
    struct levels levels;
    int count = 0;
    levels_guess(&levels, window->bits, window->count);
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
            locks[count] = (struct lock){.tuning = window_tuning(window, clocks[count]),
                                         .levels = levels,
                                         .wander = continuous ? WANDER_FADING : WANDER_UNLINKED};
            count++;
        }
    }
    return count;
}

static bool is_proven(const struct lock *lock, const struct acquire_request *request)
{
    bool expected = !request->just_appeared && lock->pattern.kind == PATTERN_PAIRED;
    return lock->tuning.shift_hz >= MIN_SHIFT_HZ && lock->tuning.shift_hz <= MAX_SHIFT_HZ &&
           lock->score >= MIN_SCORE && lock->timing_margin >= (expected ? MIN_PROOF : STRONG_PROOF);
}

static bool beats_holder(struct window *window, const struct channel *channel,
                         const struct lock *lock, struct lock current_lock)
{
    struct tuning *tuning = &current_lock.tuning;
    tuning_advance(tuning,
                   round((lock->tuning.start - tuning->start) / tuning->period) * tuning->period);
    rescore(window, channel, &current_lock, &lock->levels);
    choose_wander(window, &current_lock);
    return beats(window, channel, lock, &current_lock, TAKEOVER);
}

bool acquire(struct window *window, const struct channel *channel,
             const struct acquire_request *request, struct lock *lock)
{
    double end = channel_end(channel) - 0.05, from = fmax(request->from, channel_begin(channel));
    int count = (int)fmin((end - from) * NOMINAL_BAUD, MAX_BITS);
    if (count < MIN_BITS)
        return false;
    struct tuning rough = {end - (double)count / NOMINAL_BAUD, 1.0 / NOMINAL_BAUD,
                           request->centre_hz, NOMINAL_SHIFT_HZ, 0};
    window_measure(window, channel, &rough, count);
    refine_centre(window, &rough);
    window_measure(window, channel, &rough, count);

    struct lock locks[MAX_PROPOSED], *best = NULL;
    for (int i = 0, proposed = propose(window, locks); i < proposed; i++) {
        prove(window, channel, &locks[i]);
        if (is_proven(&locks[i], request) &&
            (!best || beats(window, channel, &locks[i], best, LATER_CLOCK)))
            best = &locks[i];
    }
    if (!best ||
        (request->current_lock && !beats_holder(window, channel, best, *request->current_lock)))
        return false;
    int half = count / 2;
    *lock = *best;
    lock->seconds = count * lock->tuning.period;
    tuning_advance(&lock->tuning, half * lock->tuning.period);
    return true;
}

/* The time from which the power has been nearer that of the signal than that of noise. */
double acquire_onset(struct window *window, const struct channel *channel, const struct lock *lock,
                     double from)
{
    const struct levels *levels = &lock->levels;
    const float line = 2 * levels->noise + MIN(0.35f * levels->signal, 2 * levels->noise);
    struct tuning tuning = lock->tuning;
    double onset = tuning.start, excess = 0, most = 0;
    for (int count; (count = (int)fmin((tuning.start - from) / tuning.period, MAX_BITS)) > 0;) {
        tuning_advance(&tuning, -count * tuning.period);
        window_measure(window, channel, &tuning, count);
        for (int n = count - 1; n >= 0; n--) {
            float power = power_of(window->bits[n].tone[0]) + power_of(window->bits[n].tone[1]);
            excess += MIN(power, 4 * line) - line;
            if (excess > most) {
                most = excess;
                onset = tuning.start + n * tuning.period;
            }
        }
    }
    return onset;
}
