#include "signal/canceller.h"

#include "base/util.h"
#include "signal/hum.h"
#include "signal/simd.h"

#include <kiss_fft.h>
#include <stdlib.h>

enum { MAX_CARRIERS = 8, BANDS = 12, LINE_REACH = 2 };
/* With no carrier and no rise in power, only one frame in so many is surveyed. */
enum { IDLE_FRAMES = 5 };

/* Carriers further from the centre are left to signal/narrow_filter.h. */
static const double REACH_HZ = 150;
/* All below are tuned with the carrier cases of tests/channel/sweep, unless a reason is given. */
static const float MIN_SHARE = 0.25f; /* of the power above the noise, for a line to be tested */
static const float OWN_SHARE = 0.75f; /* of all power, for a sideband of hum to be tested */
static const float MIN_LINE = 20;     /* against the noise in one bin */
/* A line's power against the signal's, where the evidence is even. Its own lines have up to 0.7. */
static const float DOMINANT = 1, STILL_DOMINANT = 0.7f;
static const float NOISE_SHARE = 0.8f; /* derived: the quietest band also holds some signal */
/* Log-likelihood ratios for a carrier, against a line of the signal. */
static const float CONFIRMED = 5, MAX_LLR = 10;
static const float RATIO_WEIGHT = 2, MAX_STEP = 1.5f; /* for a factor e in power; in one frame */
static const double CHIRP_MEMORY = 0.9;               /* in each hop */
static const float STEADY = 0.08f, UNSTEADY = 0.3f;   /* the loop's error power against the rest */
static const float LOOP_GAIN = 0.3f;                  /* in each hop */
static const float RISE = 1.5f;                       /* in power, which may be a new carrier */
static const double MAX_ABSENCE = 4;                  /* seconds */

struct carrier {
    struct carrier_model model, loop;
    float loop_error; /* its mean power, against the rest */
    float llr;
    bool confirmed, present, steady;
    double absence; /* seconds */
    struct hum hum;
    float complex bare[FRAME_MAX_LENGTH], samples[FRAME_MAX_LENGTH]; /* without and with the hum */
};

struct canceller {
    kiss_fft_cfg fft;
    struct carrier_frame frame; /* its samples are what the confirmed carriers leave */
    struct carrier carriers[MAX_CARRIERS];
    int count;
    bool started;
    int to_skip;               /* frames; the overlap is then 0 */
    float idle_power;          /* of the last frame that was surveyed */
    float bands[BANDS], noise; /* the mean power in a bin: of each band, and of the quietest */
    float complex overlap[FRAME_MAX_LENGTH / 2];
};

struct canceller *canceller_create(double rate)
{
    struct canceller *canceller = calloc(1, sizeof *canceller);
    if (!canceller)
        return NULL;
    struct carrier_frame *frame = &canceller->frame;
    frame->rate = rate;
    frame->length = (int)fmin(128 * round(0.4 * rate / 128), FRAME_MAX_LENGTH);
    for (int n = 0; n < frame->length; n++)
        frame->window[n] = (1 - crealf(phasor((double)n / frame->length))) / 2;
    canceller->fft = kiss_fft_alloc(frame->length, 0, NULL, NULL);
    if (!canceller->fft) {
        free(canceller);
        return NULL;
    }
    return canceller;
}

void canceller_destroy(struct canceller *canceller)
{
    if (canceller)
        kiss_fft_free(canceller->fft);
    free(canceller);
}

void canceller_reset(struct canceller *canceller)
{
    canceller->count = canceller->to_skip = 0;
    canceller->started = false;
}

int canceller_hop(const struct canceller *canceller)
{
    return canceller->frame.length / 2;
}

/* The strongest line in what is left of the frame. */
struct survey {
    double hz;
    float line, total, noise; /* powers within REACH_HZ */
};

static struct survey take_survey(struct canceller *canceller, double centre_hz)
{
    const struct carrier_frame *frame = &canceller->frame;
    int length = frame->length;
    float complex windowed[FRAME_MAX_LENGTH], bins[FRAME_MAX_LENGTH];
    for (int n = 0; n < length; n++)
        windowed[n] = frame->samples[n] * frame->window[n];
    kiss_fft(canceller->fft, (kiss_fft_cpx *)windowed, (kiss_fft_cpx *)bins);

    double bin_hz = frame->rate / length;
    int width = (int)lround(2 * REACH_HZ / bin_hz / BANDS), count = BANDS * width;
    int first = (int)lround(centre_hz / bin_hz) - count / 2, peak = 0;
    float scale = 8.0f / 3 / (float)(length * length); /* the bins then add up to the power */
    float powers[FRAME_MAX_LENGTH] = {0}, *power = powers + LINE_REACH;
    for (int i = -LINE_REACH; i < count + LINE_REACH; i++)
        power[i] = scale * power_of(bins[((first + i) % length + length) % length]);

    struct survey survey = {.noise = INFINITY};
    for (int band = 0; band < BANDS; band++) {
        float sum = 0, *mean = &canceller->bands[band];
        for (int i = band * width; i < (band + 1) * width; i++) {
            sum += power[i];
            peak = power[i] > power[peak] ? i : peak;
        }
        *mean = canceller->started ? MIN(*mean + (sum - *mean) / 8, 4 * sum) : sum;
        survey.total += sum;
        survey.noise = MIN(survey.noise, BANDS * *mean);
    }
    for (int i = peak - LINE_REACH; i <= peak + LINE_REACH; i++)
        survey.line += power[i];
    /* Under a Hann window the two neighbours place a tone exactly. */
    double before = sqrtf(power[peak - 1]), after = sqrtf(power[peak + 1]);
    double part = 2 * (after - before) / (before + 2 * sqrtf(power[peak]) + after + 1e-30);
    survey.hz = (first + peak + part) * bin_hz;
    canceller->noise = survey.noise / (float)count;
    return survey;
}

static void add_to_frame(struct carrier_frame *frame, const struct carrier *carrier, float sign)
{
    for (int n = 0; n < frame->length; n++)
        frame->samples[n] += sign * carrier->samples[n];
}

static void advance(struct carrier_model *model, double seconds)
{
    model->gain = cmul(model->gain, phasor(model->hz * seconds));
    model->hz += model->hz_per_s * seconds;
    model->hz_per_s *= CHIRP_MEMORY;
}

/* A second-order loop, which runs once in each hop. Returns whether it holds the carrier. */
static bool run_loop(const struct carrier_frame *frame, struct carrier *carrier)
{
    struct carrier_model *loop = &carrier->loop;
    float complex gain = carrier_measure(frame, loop->hz), error = gain - loop->gain;
    float relative = power_of(error) / MIN(frame->rest, 4 * power_of(loop->gain) + 1e-30f);
    float lead = cargf(cmul(gain, conjf(loop->gain)));
    carrier->loop_error += (MIN(relative, UNSTEADY) - carrier->loop_error) / 4;
    loop->gain += LOOP_GAIN * error;
    loop->hz += LOOP_GAIN * LOOP_GAIN / 3 * lead / M_PI * frame->rate / frame->length;
    if (relative > UNSTEADY)
        loop->gain = 0;
    return relative < UNSTEADY && carrier->loop_error < STEADY;
}

/* Estimates the carrier in a frame from which it has not been subtracted. */
static void estimate(struct canceller *canceller, struct carrier *carrier)
{
    const struct carrier_frame *frame = &canceller->frame;
    struct carrier_model model = carrier->steady ? carrier->loop : carrier->model;
    if (carrier->steady)
        carrier_synthesise(frame, &model, carrier->bare);
    else
        carrier_fit(frame, &model, carrier->bare);
    hum_modulate(&carrier->hum, frame, carrier->bare, carrier->samples);
    /* It has gone if it fell by 6 dB or into the noise, or is keyed off for the whole frame. */
    float power = power_of(model.gain);
    carrier->present = power > power_of(carrier->model.gain) / 4 &&
                       power > MIN_LINE / 2 * canceller->noise &&
                       carrier_power(frame, carrier->samples) > 0;
    if (carrier->present)
        carrier->model = model;
    else
        carrier->model.hz_per_s = 0;
}

/*
 * The log-likelihood ratio, from this frame, that the subtracted line is a carrier. The covariance
 * of the rest's power and its part in phase with the line is then 0. If the line is part of a
 * constant envelope, it is minus the product of the two powers. A tone of the signal can also be
 * fitted as a keyed carrier; the rest is then weak exactly while that is on.
 */
static float test_envelope(const struct carrier_frame *frame, const struct carrier *carrier,
                           float signal)
{
    /* The number of independent products: they are correlated over about one bit. */
    const float independent = (float)(frame->length / frame->rate * 100);
    float mean = carrier_power(frame, frame->samples),
          line = carrier_power(frame, carrier->samples);
    float unit = 1 / (mean + 1e-30f), covariance = 0, variance = 1e-20f;
    for (int n = 0; n < frame->length; n++) {
        float complex rest = frame->samples[n], own = carrier->samples[n];
        float shared =
            crealf(cmul(rest, conjf(own))) + (carrier->model.keyed ? power_of(own) - line : 0);
        float product = (power_of(rest) * unit - 1) * shared * unit;
        covariance += frame->window[n] * product * 2 / (float)frame->length;
        variance += frame->window[n] * product * product * 2 / (float)frame->length;
    }
    float expected = line * unit * signal * unit;
    return (covariance + expected / 2) * expected / (variance / independent);
}

/*
 * A line that is weaker than the signal counts against itself, unless it is steady and already
 * confirmed. A keyed fit follows fading too well for its envelope to count in its favour.
 */
static void weigh(struct canceller *canceller, struct carrier *carrier, struct survey survey)
{
    float signal = survey.total - NOISE_SHARE * survey.noise + 1e-30f;
    float ratio = power_of(carrier->model.gain) / signal;
    float dominance = RATIO_WEIGHT * logf(ratio / (carrier->confirmed ? STILL_DOMINANT : DOMINANT));
    float envelope = test_envelope(&canceller->frame, carrier, signal);
    carrier->llr += fmaxf(dominance, carrier->steady ? 0 : -MAX_STEP) +
                    CLAMP(envelope, -CONFIRMED, carrier->model.keyed ? 0 : MAX_STEP);
    carrier->llr = MIN(carrier->llr, MAX_LLR);
    carrier->confirmed = carrier->llr >= (carrier->confirmed ? 0 : CONFIRMED);
}

static void subtract_confirmed(struct canceller *canceller)
{
    struct carrier_frame *frame = &canceller->frame;
    for (int i = 0; i < canceller->count; i++)
        canceller->carriers[i].present = false;
    /* Carriers that are close disturb each other's estimates, so a second pass improves them. */
    for (int pass = 0; pass < MIN(canceller->count, 2); pass++) {
        for (int i = 0; i < canceller->count; i++) {
            struct carrier *carrier = &canceller->carriers[i];
            if (!carrier->confirmed)
                continue;
            if (carrier->present)
                add_to_frame(frame, carrier, 1);
            if (pass == 0)
                carrier->steady = run_loop(frame, carrier);
            estimate(canceller, carrier);
            if (carrier->present)
                add_to_frame(frame, carrier, -1);
        }
    }
}

static bool is_sideband(const struct canceller *canceller, double hz)
{
    for (int i = 0; i < canceller->count; i++) {
        const struct carrier *carrier = &canceller->carriers[i];
        if (carrier->confirmed && hum_is_sideband(hz - carrier->model.hz))
            return true;
    }
    return false;
}

/* Tests the strongest line that is left. It is subtracted if that confirms it. */
static void try_line(struct canceller *canceller, struct survey survey)
{
    struct carrier_frame *frame = &canceller->frame;
    struct carrier *carrier = canceller->carriers + canceller->count;
    bool waiting = canceller->count > 0 && !carrier[-1].confirmed;
    bool strong = survey.line > MIN_SHARE * (survey.total - survey.noise) &&
                  survey.line > MIN_LINE * canceller->noise;
    strong =
        strong && (survey.line > OWN_SHARE * survey.total || !is_sideband(canceller, survey.hz));
    if (!waiting && (!strong || canceller->count == MAX_CARRIERS))
        return;
    carrier -= waiting;
    canceller->count += !waiting;
    if (!waiting || (strong && survey.line > 2 * power_of(carrier->model.gain)))
        *carrier = (struct carrier){.model.hz = survey.hz, .loop_error = UNSTEADY};
    float rest = frame->rest;
    frame->rest = MAX(survey.total - survey.line, survey.total / 1000) + 1e-30f;
    estimate(canceller, carrier);
    frame->rest = rest;
    if (!carrier->present)
        return;
    survey.total = MAX(survey.total - carrier_power(frame, carrier->samples), survey.noise);
    add_to_frame(frame, carrier, -1);
    weigh(canceller, carrier, survey);
    if (carrier->confirmed)
        frame->rest = survey.total + 1e-30f;
    else
        add_to_frame(frame, carrier, 1);
}

/* Drops the carriers that have gone, and predicts the others for the next frame. */
static void update_list(struct canceller *canceller, double centre_hz)
{
    double hop = canceller_hop(canceller) / canceller->frame.rate;
    int kept = 0;
    for (int i = 0; i < canceller->count; i++) {
        struct carrier *carrier = &canceller->carriers[i];
        carrier->absence = carrier->present ? 0 : carrier->absence + hop;
        if (carrier->llr < 0 || carrier->absence > (carrier->confirmed ? MAX_ABSENCE : hop) ||
            !(fabs(carrier->model.hz - centre_hz) < 1.2 * REACH_HZ))
            continue;
        if (carrier->confirmed && carrier->present)
            hum_update(&carrier->hum, &canceller->frame, carrier->bare);
        if (carrier->loop.gain == 0)
            carrier->loop =
                (struct carrier_model){.hz = carrier->model.hz, .gain = carrier->model.gain};
        advance(&carrier->model, hop);
        advance(&carrier->loop, hop);
        hum_advance(&carrier->hum, hop);
        if (kept++ < i)
            canceller->carriers[kept - 1] = *carrier;
    }
    canceller->count = kept;
}

void canceller_run(struct canceller *canceller, float complex *samples, const float *gate,
                   double centre_hz)
{
    struct carrier_frame *frame = &canceller->frame;
    int hop = canceller_hop(canceller);
    float power = carrier_power(frame, samples);
    if (canceller->to_skip > 0 && power < RISE * canceller->idle_power) {
        canceller->to_skip--;
        return;
    }
    bool idle = canceller->count == 0;
    memcpy(frame->samples, samples, frame->length * sizeof *samples);
    memcpy(frame->gate, gate, frame->length * sizeof *gate);
    subtract_confirmed(canceller);
    struct survey survey = take_survey(canceller, centre_hz);
    frame->rest = survey.total + 1e-30f;
    for (int i = 0; i < canceller->count; i++)
        if (canceller->carriers[i].confirmed && canceller->carriers[i].present)
            weigh(canceller, &canceller->carriers[i], survey);
    try_line(canceller, survey);
    update_list(canceller, centre_hz);

    for (int n = 0; n < hop; n++) {
        float complex first = samples[n] - frame->samples[n];
        float complex second = samples[hop + n] - frame->samples[hop + n];
        samples[n] -= canceller->started ? canceller->overlap[n] + frame->window[n] * first : first;
        canceller->overlap[n] = frame->window[hop + n] * second;
    }
    canceller->started = true;
    canceller->to_skip = idle && canceller->count == 0 ? IDLE_FRAMES - 1 : 0;
    canceller->idle_power = power;
}
