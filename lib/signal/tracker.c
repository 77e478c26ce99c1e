#include "signal/tracker.h"

#include "base/util.h"
#include "signal/simd.h"

enum { SPAN = TRACKER_WINDOW, SETTLING_BLOCKS = 8 };
enum { STRONG_WINDOW = TRACKER_BLOCK + 8 };

/*
 * The constants in this file are chosen values unless a comment derives them. tests/channel/sweep
 * checks them together; no bench tunes them one by one. A score is a natural log-likelihood ratio.
 */

/* The random walk of each parameter in 1 s, as a standard deviation: in s or Hz, and per second. */
static const struct {
    double value, rate;
} process_noise[AXIS_PERIOD] = {
    [AXIS_TIME] = {3e-5, 6e-6},
    [AXIS_CENTRE] = {0.08, 0.03},
    [AXIS_SHIFT] = {0.05, 0},
};

static const float LEVEL_SMOOTHING = 0.1f;  /* per block, which is a time constant of 3 s */
static const float MODEL_MEMORY = 0.88f;    /* per comparison of the phase models */
static const float MIN_TIMING_GAIN = 1.02f; /* amplitude ratio at which another timing is scored */
static const float MIN_RANDOM_SNR = 1.5f;   /* power ratio at which PATTERN_RANDOM is a signal */
static const float MIN_JUMP = 13;           /* the lead in score that a new timing needs */
static const float PRESENT_SCORE = 0.07f;   /* per bit; a signal at 0 dB gives 0.2 */
static const float STRONG_SCORE = 1;        /* in every bit, which takes about 11 dB */
static const float MAX_MISSING = 8;         /* the limit of the CUSUM, as a score */
static const float MIN_MISFIT = 1.65f;      /* per bit; the right lock gives about 1.4 or less */
static const double MAX_MISFIT_S = 2.5;     /* after this time a misfit counts as usual */
static const double MAX_PERIOD_ERROR_S = 0.0003; /* twice the clock error that the manual allows */
static const double MIN_SHIFT_HZ = 140, MAX_SHIFT_HZ = 215; /* 10 Hz wider than in acquisition */

static double square(double value)
{
    return value * value;
}

static void kalman_predict(struct kalman *filter, enum sync_axis axis, double seconds)
{
    filter->variance += seconds * (2 * filter->covariance + seconds * filter->rate_variance +
                                   square(process_noise[axis].value));
    filter->covariance += seconds * filter->rate_variance;
    filter->rate_variance += seconds * square(process_noise[axis].rate);
}

/*
 * Takes the gradient and curvature of the score as a measurement and its weight. Returns the
 * correction, and sets that of the rate. In a fade the score is flat, so both are 0.
 */
static double kalman_update(struct kalman *filter, double gradient, double curvature, double *rate)
{
    double share = 1 / (1 + filter->variance * curvature),
           correction = filter->variance * gradient * share;
    *rate = filter->covariance * gradient * share;
    filter->rate_variance -= square(filter->covariance) * curvature * share;
    filter->covariance *= share;
    filter->variance *= share;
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

    /*
     * Initial errors: 0.2 ms, 1 Hz and 2 Hz; 0.6 ms over the acquisition window, and 0.3 Hz/s. They
     * hold where the lock was made, and grow with the time back from there.
     */
    double clock = square(0.0006 / lock->seconds), drift = square(0.3);
    tracker->filters[AXIS_TIME] =
        (struct kalman){square(2e-4) + clock * back * back, clock * back, clock};
    tracker->filters[AXIS_CENTRE] = (struct kalman){1 + drift * back * back, drift * back, drift};
    tracker->filters[AXIS_SHIFT] = (struct kalman){square(2), 0, 0};
}

/* Scores a step to either side along each axis, and updates the Kalman filters. */
static struct sync_offset estimate_offset(struct tracker *tracker, const struct bit_window *window,
                                          double *clock)
{
    /* A step of 22 Hz/rad turns the phase by 1.4 times its own noise in each bit. */
    double hz = 22 * trellis_spread(tracker->phase_model);
    double steps[AXIS_PERIOD] = {tracker->phase_model >= PHASE_MULTIPATH ? 0.0008 : 0.0004, hz,
                                 2 * hz};
    double rates[AXIS_PERIOD], here = 0;
    struct sync_offset correction = {0};
    for (int n = 0; n < window->count; n++)
        here += window->trellis.scores[n];
    for (enum sync_axis axis = 0; axis < AXIS_PERIOD; axis++) {
        double step = steps[axis], sides[2];
        for (int side = 0; side < 2; side++) {
            struct sync_offset delta = {0};
            delta.along[axis] = side ? step : -step;
            sides[side] =
                bit_window_score(window, &tracker->state, tracker->phase_model, delta, NULL);
        }
        double gradient = (sides[1] - sides[0]) / (2 * step);
        double curvature = (2 * here - sides[0] - sides[1]) / (step * step);
        /* Far from the maximum the curvature misleads, so limit the move to two steps. */
        curvature = fmax(curvature, fabs(gradient) / (2 * step));
        correction.along[axis] =
            kalman_update(&tracker->filters[axis], gradient, curvature, &rates[axis]);
    }
    *clock = rates[AXIS_TIME];
    tracker->drift_hz += rates[AXIS_CENTRE];
    return correction;
}

/* Picks the model with the best recent score. A uniform start state favours none of them. */
static void choose_phase_model(struct tracker *tracker, const struct bit_window *window)
{
    struct trellis_state uniform;
    trellis_reset(&uniform);
    for (enum phase_model phase_model = 0; phase_model < PHASE_MODELS; phase_model++)
        tracker->model_scores[phase_model] =
            MODEL_MEMORY * tracker->model_scores[phase_model] +
            bit_window_score(window, &uniform, phase_model, (struct sync_offset){0}, NULL);
    for (enum phase_model phase_model = 0; phase_model < PHASE_MODELS; phase_model++)
        if (tracker->model_scores[phase_model] > tracker->model_scores[tracker->phase_model] + 1)
            tracker->phase_model = phase_model;
}

/* The offset of a timing that suits the end of the window better than the present one, or 0. */
static double better_timing(const struct tracker *tracker, const struct bit_window *window)
{
    enum { LAST = STRONG_WINDOW };
    const struct sync *sync = &tracker->sync;
    float sums[TIMING_PHASES], fits[SPAN];
    int best = 0;
    for (int phase = 0; phase < TIMING_PHASES; phase++) {
        double start =
            sync->start + (window->count - LAST - 1 + (double)phase / TIMING_PHASES) * sync->period;
        tone_filter_fit(&window->tones, start, LAST, tracker->phase_model < PHASE_MULTIPATH, fits);
        sums[phase] = 0;
        for (int n = 0; n < LAST; n++)
            sums[phase] += fits[n];
        best = sums[phase] > sums[best] ? phase : best;
    }
    if (sums[best] < MIN_TIMING_GAIN * sums[0])
        return 0;
    return remainder((double)best / TIMING_PHASES, 1) * sync->period;
}

/* The bit from which the timing should move by *offset, or window->count if it should not. */
static int find_jump(const struct tracker *tracker, const struct bit_window *window, double *offset)
{
    *offset = better_timing(tracker, window);
    if (*offset == 0)
        return window->count;
    /* The phase jumps too, and the new timing must not be penalised while it finds the phase. */
    enum phase_model phase_model = MAX(tracker->phase_model, PHASE_FADING);
    struct trellis_state uniform;
    float here[SPAN], there[SPAN], lead = 0, most = MIN_JUMP;
    trellis_reset(&uniform);
    bit_window_score(window, &uniform, phase_model, (struct sync_offset){0}, here);
    bit_window_score(window, &uniform, phase_model, (struct sync_offset){{[AXIS_TIME] = *offset}},
                     there);
    int at = window->count;
    for (int n = window->count - 1; n >= 0; n--) {
        lead += there[n] - here[n];
        if (lead > most) {
            most = lead;
            at = n;
        }
    }
    return at;
}

/* A row of dashes has the pattern of hum, but the level of the broadcast that it is part of. */
static bool is_plausible(struct tracker *tracker)
{
    const struct levels *levels = &tracker->levels;
    enum pattern_kind kind = tracker->pattern.kind;
    if (kind == PATTERN_BROADCAST) {
        tracker->broadcast_level = levels->signal;
        tracker->broadcast_time = tracker->sync.start;
        return true;
    }
    bool goes_on = tracker->broadcast_level > 0 && levels->signal > tracker->broadcast_level / 3;
    return levels->signal > MIN_RANDOM_SNR * levels->noise && (goes_on || kind == PATTERN_RANDOM);
}

static void detect_presence(struct tracker *tracker, const struct bit_window *window, int count)
{
    pattern_add(&tracker->pattern, window->soft, count);
    bool plausible = is_plausible(tracker);
    for (int n = 0; n < count; n++) {
        float gain = plausible ? MIN(window->trellis.scores[n], 2) : 0;
        tracker->missing = CLAMP(tracker->missing + PRESENT_SCORE - gain, 0, MAX_MISSING);
        if (tracker->missing == 0)
            tracker->heard = tracker->sync.start + (n + 1) * tracker->sync.period;
    }
}

/*
 * A new station a few Hz away is present, but its phases do not fit the old lock. The phases of a
 * fading signal never fit for long, so its misfit is ignored.
 */
static void detect_misfit(struct tracker *tracker, const struct bit_window *window, int count)
{
    for (int n = 0; n < count; n++) {
        float misfit = trellis_peak(&window->metrics[n]) - window->trellis.scores[n];
        tracker->misfit += (misfit - tracker->misfit) / (2 * TRACKER_BLOCK);
    }
    bool fading = tracker->phase_model == PHASE_FADING || tracker->phase_model == PHASE_MULTIPATH;
    if (tracker->blocks < SETTLING_BLOCKS || tracker->heard - tracker->fitted > MAX_MISFIT_S)
        tracker->usual_misfit = tracker->misfit;
    if (fading || tracker->misfit < MAX(MIN_MISFIT, 1.2f * tracker->usual_misfit)) {
        tracker->usual_misfit += LEVEL_SMOOTHING * (tracker->misfit - tracker->usual_misfit);
        tracker->fitted = tracker->heard;
    }
}

/* Moves the tracker past the first count bits of the window. */
static void advance(struct tracker *tracker, const struct bit_window *window, int count)
{
    struct sync *sync = &tracker->sync;
    double seconds = count * sync->period;
    detect_presence(tracker, window, count);
    detect_misfit(tracker, window, count);
    if (!tracker->erased)
        levels_update(&tracker->levels, window->bits, window->soft, count,
                      sync->shift_hz * sync->period,
                      LEVEL_SMOOTHING * (float)count / TRACKER_BLOCK);
    levels_advance(&tracker->levels, window->bits, count);
    tracker->state = window->trellis.states[count];
    sync_advance(sync, seconds);
    sync->centre_hz += tracker->drift_hz * seconds;
    for (enum sync_axis axis = 0; axis < AXIS_PERIOD; axis++)
        kalman_predict(&tracker->filters[axis], axis, seconds);
}

/* A strong signal in which every bit fits needs less look-ahead, and fewer tracking updates. */
static bool is_strong(const struct tracker *tracker, const struct bit_window *window)
{
    float least = INFINITY;
    for (int n = 1; n < window->count; n++)
        least = MIN(least, window->trellis.scores[n]);
    return tracker->phase_model <= PHASE_JITTER && least > STRONG_SCORE &&
           tracker->blocks > SETTLING_BLOCKS;
}

bool tracker_is_present(const struct tracker *tracker)
{
    return tracker->sync.start - tracker->heard < TRACKER_FADED;
}

bool tracker_is_ready(const struct tracker *tracker, const struct channel *channel)
{
    return tracker->sync.start + (SPAN + 1) * tracker->sync.period <= channel_end(channel);
}

void tracker_decode(struct tracker *tracker, struct bit_window *window,
                    const struct channel *channel, int count)
{
    tracker->erased = false;
    bit_window_measure(window, channel, &tracker->sync, count);
    levels_detect_step(&tracker->levels, window->bits,
                       MIN(count, TRACKER_BLOCK + TRACKER_LOOKAHEAD / 4));
    bit_window_scale(window, &tracker->levels);
    bit_window_decode(window, &tracker->state, tracker->phase_model);
}

void tracker_decode_alone(struct tracker *tracker, struct bit_window *window,
                          const struct channel *channel)
{
    if (tracker->strong) {
        tracker_decode(tracker, window, channel, STRONG_WINDOW);
        if (is_strong(tracker, window))
            return;
    }
    tracker_decode(tracker, window, channel, SPAN);
}

void tracker_discount(struct tracker *tracker, struct bit_window *window, const float *factors)
{
    tracker->erased = factors[0] == 0;
    for (int n = 0; n < window->count; n++) {
        for (int tone = 0; tone < 2; tone++) {
            window->weights[n].gain[tone] *= factors[n];
            window->weights[n].bias[tone] *= factors[n];
        }
    }
    levels_metrics(window->weights, window->bits, window->count, window->metrics);
    bit_window_decode(window, &tracker->state, tracker->phase_model);
}

struct bit_block tracker_advance(struct tracker *tracker, const struct bit_window *window)
{
    struct sync *sync = &tracker->sync;

    /*
     * Scoring alternatives costs more than decoding, so they take turns: one block in `every`
     * updates the Kalman filters, and fewer compare the phase models. A jump in timing ends the
     * block early, or suspends both until the block reaches it.
     */
    struct sync_offset correction = {0};
    double offset = 0, clock = 0;
    tracker->strong = is_strong(tracker, window);
    unsigned every = tracker->strong ? 10 : 2, models_every = tracker->strong ? 30 : 4;
    int none = window->count;
    int jump =
        tracker->strong && tracker->blocks % every ? none : find_jump(tracker, window, &offset);
    int count = CLAMP(jump, 1, TRACKER_BLOCK);
    if (jump <= TRACKER_BLOCK)
        correction.along[AXIS_TIME] = offset;
    else if (jump == none && tracker->blocks % every == 0)
        correction = estimate_offset(tracker, window, &clock);
    else if (jump == none && tracker->blocks % models_every == 1)
        choose_phase_model(tracker, window);
    tracker->blocks++;

    struct bit_block block = {sync->start,
                              sync->period,
                              sync->centre_hz,
                              levels_snr_db(&tracker->levels),
                              count,
                              window->soft,
                              0};
    advance(tracker, window, count);
    sync_advance(sync, correction.along[AXIS_TIME]);
    sync->period = CLAMP(sync->period * (1 + clock), 1.0 / NOMINAL_BAUD - MAX_PERIOD_ERROR_S,
                         1.0 / NOMINAL_BAUD + MAX_PERIOD_ERROR_S);
    sync->centre_hz += correction.along[AXIS_CENTRE];
    sync->shift_hz =
        CLAMP(sync->shift_hz + correction.along[AXIS_SHIFT], MIN_SHIFT_HZ, MAX_SHIFT_HZ);
    if (jump <= TRACKER_BLOCK) {
        trellis_reset(&tracker->state);
        tracker->filters[AXIS_TIME].variance += square(0.001); /* about one step of TIMING_PHASES */
    }
    return block;
}
