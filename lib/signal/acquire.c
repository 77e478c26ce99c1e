#include "signal/acquire.h"

#include "base/util.h"
#include "signal/simd.h"

enum { LEAST_BITS = 96, MOST_BITS = 496, CHUNK = 4, PHASES = TONES_PHASES };

static const double MOST_CLOCK_ERROR = 0.017;
static const double LEAST_SHIFT_HZ = 150, MOST_SHIFT_HZ = 205;
/* In deviations of the fit. Noise passes now and then, and costs only the work of the trellis. */
static const float LEAST_CLOCK = 3.2f;
/* In the log of the likelihood, over the best of the timings that are a good part of a bit off. */
static const float LEAST_PROOF = 14;

/*
 * Each tone's frequency, from how its phase turns while it lasts. That needs no timing, but is
 * good to only a few Hz.
 */
static void refine_centre(const struct window *window, struct tuning *tuning)
{
    float complex turn[2] = {0, 0};
    struct bit_tones bits[TONES_MOST_BITS];
    for (int third = 0; third < 3; third++) {
        tones_read(&window->tones, tuning->start + third * tuning->period / 3, tuning->period,
                   window->count, bits);
        for (int n = 1; n < window->count; n++) {
            for (int tone = 0; tone < 2; tone++) {
                if (power_of(bits[n].tone[tone]) > power_of(bits[n].tone[!tone]) &&
                    power_of(bits[n - 1].tone[tone]) > power_of(bits[n - 1].tone[!tone]))
                    turn[tone] += times(bits[n].tone[tone], conjf(bits[n - 1].tone[tone]));
            }
        }
    }
    float complex expected = phasor(tuning->shift_hz * tuning->period / 2);
    float complex error = times(turn[0], expected) + times(turn[1], conjf(expected));
    tuning->centre_hz += cargf(error) / TAU / tuning->period;
}

/* How much better than the others each timing fits each few bits; twice over, to wrap round. */
struct fits {
    int count;
    float chunks[MOST_BITS / CHUNK][2 * PHASES];
    float deviation; /* of a sum over all the chunks, if there is no clock */
};

static void take_fits(const struct window *window, bool continuous, struct fits *fits)
{
    const struct tuning *tuning = &window->tones.tuning;
    float bit_fits[MOST_BITS], squares = 0;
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

/* Tries every clock as a straight line through the fits. Returns the best, in deviations. */
static float find_clock(const struct window *window, bool continuous, struct nudge *nudge)
{
    struct fits fits;
    take_fits(window, continuous, &fits);
    double period = window->tones.tuning.period, step = 1.0 / PHASES / window->count;
    int steps = (int)(MOST_CLOCK_ERROR / step);
    float best = 0;
    for (int i = -steps; i <= steps; i++) {
        float sums[PHASES] = {0};
        for (int n = 0; n < fits.count; n++) {
            double slid = i * step * ((n + 0.5) * CHUNK - window->count / 2.0) * PHASES;
            const float *chunk = fits.chunks[n] + (int)(slid + 0.5 + 100 * PHASES) % PHASES;
            for (int phase = 0; phase < PHASES; phase++)
                sums[phase] += chunk[phase];
        }
        /* Nearly every clock is right to 1 part in 10,000. */
        float favour = i == 0 ? 0.5f : 0;
        for (int phase = 0; phase < PHASES; phase++) {
            if (sums[phase] / fits.deviation + favour > best) {
                best = sums[phase] / fits.deviation + favour;
                *nudge = (struct nudge){
                    {[AXIS_TIME] = phase * period / PHASES, [AXIS_PERIOD] = i * step * period}};
            }
        }
    }
    return best;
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
    enum { MOST_STEPS = 4 };
    float scores[3];
    for (int i = 0; i < 3; i++) {
        struct nudge near = *nudge;
        near.along[axis] += (i - 1) * step;
        scores[i] = try(window, wander, near);
    }
    for (int steps = 0; MAX(scores[0], scores[2]) > scores[1]; steps++) {
        int up = scores[2] > scores[0] ? 1 : -1;
        nudge->along[axis] += up * step;
        if (steps == MOST_STEPS)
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

/* Returns how much better the lock fits than any timing well away from it. */
static float prove(struct window *window, const struct channel *channel, struct lock *lock)
{
    window_measure(window, channel, &lock->tuning, window->count);
    levels_guess(&lock->levels, window->bits, window->count);
    window_weigh(window, &lock->levels);
    polish(window, channel, lock);
    choose_wander(window, lock);
    polish(window, channel, lock);
    if (lock->tuning.shift_hz < LEAST_SHIFT_HZ || lock->tuning.shift_hz > MOST_SHIFT_HZ)
        return 0;

    float score = choose_wander(window, lock), rival = 0;
    for (int fifth = 2; fifth <= 3; fifth++) {
        struct nudge off = {{[AXIS_TIME] = fifth * lock->tuning.period / 5}};
        rival = fmaxf(rival, try(window, lock->wander, off));
    }
    return score - rival;
}

bool acquire(struct window *window, const struct channel *channel, double centre_hz, double from,
             struct lock *lock)
{
    double end = channel_end(channel) - 0.05;
    int count = (int)fmin((end - fmax(from, channel_begin(channel))) * NOMINAL_BAUD, MOST_BITS);
    if (count < LEAST_BITS)
        return false;
    struct tuning rough = {end - (double)count / NOMINAL_BAUD, 1.0 / NOMINAL_BAUD, centre_hz,
                           NOMINAL_SHIFT_HZ, 0};
    window_measure(window, channel, &rough, count);
    refine_centre(window, &rough);

    for (int continuous = 1; continuous >= 0; continuous--) {
        struct nudge clock;
        window_measure(window, channel, &rough, count);
        if (find_clock(window, continuous, &clock) < LEAST_CLOCK)
            continue;
        *lock = (struct lock){.tuning = window_tuning(window, clock),
                              .wander = continuous ? WANDER_FADING : WANDER_UNLINKED};
        if (prove(window, channel, lock) >= LEAST_PROOF) {
            int half = count / 2;
            tuning_advance(&lock->tuning, half * lock->tuning.period);
            lock->seconds = count * lock->tuning.period;
            return true;
        }
    }
    return false;
}

/* The time from which the power has been nearer that of the signal than that of noise. */
double acquire_onset(struct window *window, const struct channel *channel, const struct lock *lock,
                     double from)
{
    const struct levels *levels = &lock->levels;
    const float line = 2 * levels->noise + MIN(0.35f * levels->signal, 2 * levels->noise);
    struct tuning tuning = lock->tuning;
    double onset = tuning.start, excess = 0, most = 0;
    for (int count; (count = (int)fmin((tuning.start - from) / tuning.period, MOST_BITS)) > 0;) {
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
