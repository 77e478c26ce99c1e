#include "signal/demodulator.h"

#include "base/util.h"
#include "signal/blanker.h"
#include "signal/simd.h"

#include <stdlib.h>

/* Chosen: the lower tone is then clear of its mirror image, and the higher one of aliases. */
enum { MISTUNED_LOW_HZ = 180, MISTUNED_HIGH_HZ = 3500 };

struct demodulator {
    struct demodulator_config config;
    int planes;
    struct search_plan plan;
    struct lock_sink sink;
    demodulator_tap *tap; /* or NULL */

    struct decimator *decimator;
    struct blanker blanker;
    struct history *history;
    struct periodogram *periodogram;
    struct lock_control *control;

    size_t filled; /* of the decimator's input */
    int delay;     /* output samples still to drop, to cancel the delay of the filters */
    uint64_t frames;
    bool flushed;
    double silence; /* seconds of silence that flushes have inserted */
    double end;     /* during a flush: the time at which the real samples end */
    struct interference_meter interference;
    enum downmix downmix;
};

int demodulator_planes(const struct demodulator_config *config)
{
    return config->input == INPUT_AUDIO ? 1 : 2;
}

static struct search_plan make_plan(const struct demodulator_config *config)
{
    struct search_range iq = {DOWNMIX_IQ, config->low_hz, config->high_hz};
    if (config->input == INPUT_IQ)
        return (struct search_plan){{iq}, 1, false};
    /* A negative frequency means nothing in audio; the range stands for its mirror image. */
    double low = fmax(fmax(config->low_hz, -config->high_hz), AUDIO_LOW_HZ);
    double high = fmax(config->high_hz, -config->low_hz);
    if (low == AUDIO_LOW_HZ && high == AUDIO_HIGH_HZ) { /* the whole band: allow for mistuning */
        low = MISTUNED_LOW_HZ;
        high = MISTUNED_HIGH_HZ;
    }
    struct search_range left = {DOWNMIX_LEFT, low, high}, right = {DOWNMIX_RIGHT, low, high};
    if (config->input == INPUT_AUDIO)
        return (struct search_plan){{left}, 1, false};
    return (struct search_plan){{left, right, iq}, 3, true};
}

static void on_found(void *context, enum downmix downmix)
{
    struct demodulator *demodulator = context;
    demodulator->downmix = downmix;
    demodulator->sink.found(demodulator->sink.context, downmix);
}

static void on_bits(void *context, const struct bit_block *block)
{
    struct demodulator *demodulator = context;
    struct bit_block kept = *block;
    /* The silence that flushed the filters holds no bits, and blurs the few ms before it. */
    kept.count = (int)fmin(block->count, (demodulator->end - 0.003 - block->start) / block->period);
    kept.start -= demodulator->silence;
    if (kept.count > 0)
        demodulator->sink.bits(demodulator->sink.context, &kept);
}

static void on_lost(void *context, int signal)
{
    struct demodulator *demodulator = context;
    demodulator->sink.lost(demodulator->sink.context, signal);
}

struct demodulator *demodulator_create(const struct demodulator_config *config,
                                       struct lock_sink sink)
{
    struct demodulator *demodulator = calloc(1, sizeof *demodulator);
    if (!demodulator)
        return NULL;
    demodulator->config = *config;
    demodulator->planes = demodulator->blanker.planes = demodulator_planes(config);
    demodulator->plan = make_plan(config);
    demodulator->sink = sink;
    demodulator->end = INFINITY;
    demodulator->downmix = demodulator->plan.ranges[0].downmix;
    demodulator->decimator = decimator_create(config->rate, demodulator->planes, config->offset_hz);
    if (demodulator->decimator) {
        double rate = decimator_rate(demodulator->decimator);
        demodulator->blanker.rate = rate;
        demodulator->delay =
            BLANKER_DELAY + (int)lround(decimator_delay(demodulator->decimator) * rate);
        demodulator->history = history_create(rate, demodulator->planes);
    }
    if (demodulator->history)
        demodulator->periodogram = periodogram_create(demodulator->history);
    if (demodulator->periodogram)
        demodulator->control = lock_control_create(
            demodulator->history, demodulator->periodogram, &demodulator->plan, config->all,
            (struct lock_sink){demodulator, on_found, on_bits, on_lost});
    if (!demodulator->control) {
        demodulator_destroy(demodulator);
        return NULL;
    }
    return demodulator;
}

void demodulator_destroy(struct demodulator *demodulator)
{
    if (!demodulator)
        return;
    lock_control_destroy(demodulator->control);
    periodogram_destroy(demodulator->periodogram);
    history_destroy(demodulator->history);
    decimator_destroy(demodulator->decimator);
    free(demodulator);
}

double demodulator_set_tap(struct demodulator *demodulator, demodulator_tap *tap)
{
    demodulator->tap = tap;
    return decimator_rate(demodulator->decimator);
}

/* Processes the decimator's input, which is full. */
static void process_block(struct demodulator *demodulator)
{
    float samples[2][DECIMATOR_OUTPUT], blanked[DECIMATOR_OUTPUT];
    decimator_run(demodulator->decimator, samples);
    if (demodulator->tap && isinf(demodulator->end))
        demodulator->tap(demodulator->sink.context, (const float *[]){samples[0], samples[1]},
                         DECIMATOR_OUTPUT);
    bool active = blanker_run(&demodulator->blanker, samples, blanked);
    demodulator->filled = 0;

    int dropped = MIN(demodulator->delay, DECIMATOR_OUTPUT);
    demodulator->delay -= dropped;
    history_add(demodulator->history, (const float *[]){samples[0] + dropped, samples[1] + dropped},
                active ? blanked + dropped : NULL, DECIMATOR_OUTPUT - dropped);
    lock_control_step(demodulator->control);
}

HOT static void deinterleave(const float *frames, size_t channels, size_t count,
                             float *restrict samples)
{
    if (channels == 1)
        memcpy(samples, frames, count * sizeof *samples);
    else if (channels == 2) /* a known stride vectorises */
        for (size_t i = 0; i < count; i++)
            samples[i] = frames[2 * i];
    else
        for (size_t i = 0; i < count; i++)
            samples[i] = frames[channels * i];
}

void demodulator_feed(struct demodulator *demodulator, const float *frames, size_t count)
{
    const struct demodulator_config *config = &demodulator->config;
    size_t size = decimator_input_size(demodulator->decimator);
    demodulator->frames += count;
    demodulator->flushed = false;
    while (count > 0) {
        size_t taken = MIN(count, size - demodulator->filled);
        for (int plane = 0; plane < demodulator->planes; plane++)
            deinterleave(frames + config->first_channel + plane, config->channels, taken,
                         decimator_input(demodulator->decimator, plane) + demodulator->filled);
        frames += taken * config->channels;
        count -= taken;
        demodulator->filled += taken;
        if (demodulator->filled == size)
            process_block(demodulator);
    }
}

/* Returns the seconds that it really added. */
static double run_silence(struct demodulator *demodulator, double seconds)
{
    size_t size = decimator_input_size(demodulator->decimator), done = 0;
    while ((double)done < seconds * demodulator->config.rate) {
        done += size - demodulator->filled;
        for (int plane = 0; plane < demodulator->planes; plane++) {
            float *samples = decimator_input(demodulator->decimator, plane);
            memset(samples + demodulator->filled, 0,
                   (size - demodulator->filled) * sizeof *samples);
        }
        process_block(demodulator);
    }
    return (double)done / demodulator->config.rate;
}

void demodulator_flush(struct demodulator *demodulator)
{
    if (demodulator->flushed)
        return;
    const double filters =
        0.2 + CHANNEL_MAX_DELAY; /* seconds; chosen to exceed the delay of the channel filter */
    double blanker = BLANKER_DELAY / decimator_rate(demodulator->decimator);
    double tracker = 1.1 * (TRACKER_BLOCK + TRACKER_LOOKAHEAD) / NOMINAL_BAUD;
    demodulator->end =
        (double)demodulator->frames / demodulator->config.rate + demodulator->silence;
    double silence = run_silence(demodulator, blanker + filters);
    lock_control_set_flushing(demodulator->control, true);
    silence += run_silence(demodulator, 0.2 + tracker);
    lock_control_set_flushing(demodulator->control, false);
    demodulator->silence += silence;
    demodulator->end = INFINITY;
    demodulator->flushed = true;
}

/* The range that is searched, in the downmix of the last signal. */
static struct search_range current_range(const struct demodulator *demodulator)
{
    const struct search_plan *plan = &demodulator->plan;
    struct search_range range =
        plan->ranges[demodulator->downmix == DOWNMIX_IQ ? plan->range_count - 1 : 0];
    range.downmix = demodulator->downmix;
    return range;
}

static void measure_interference(struct demodulator *demodulator, struct demodulator_status *status)
{
    enum { NEAR_HZ = 400 };
    struct search_range range = current_range(demodulator);
    range.low_hz = (status->signal ? status->centre_hz : range.low_hz) - NEAR_HZ;
    range.high_hz = (status->signal ? status->centre_hz : range.high_hz) + NEAR_HZ;
    if (range.downmix != DOWNMIX_IQ) /* below this lie only hum and the card's DC offset */
        range.low_hz = fmax(range.low_hz, AUDIO_LOW_HZ - NOMINAL_SHIFT_HZ / 2.0);
    int count = interference_meter_impulses(&demodulator->blanker, demodulator->history,
                                            status->interference);
    status->interference_count =
        count + interference_meter_carriers(&demodulator->interference, demodulator->periodogram,
                                            range, status->interference + count);
}

struct demodulator_status demodulator_status(struct demodulator *demodulator)
{
    const struct tracker *tracker = lock_control_tracker(demodulator->control);
    struct demodulator_status status = {
        .signal = tracker,
        .iq = demodulator->downmix == DOWNMIX_IQ,
    };
    if (tracker) {
        status.centre_hz = tracker->sync.centre_hz;
        status.shift_hz = tracker->sync.shift_hz;
        status.snr_db = levels_snr_db(&tracker->levels);
    }
    if (!demodulator->flushed)
        measure_interference(demodulator, &status);
    return status;
}

void demodulator_spectrum(struct demodulator *demodulator, struct demodulator_spectrum *spectrum)
{
    enum { FRAMES = 6, BEYOND_HZ = 200, MAX_JOINED = 16 };
    struct search_range range = current_range(demodulator);
    double bin_hz = periodogram_bin_hz(demodulator->periodogram),
           top = periodogram_top_bin(demodulator->periodogram);
    int low = (int)fmax((range.low_hz - BEYOND_HZ) / bin_hz, -top);
    int width = (int)fmin((range.high_hz + BEYOND_HZ) / bin_hz, top) - low;
    int joined = CLAMP((width + SPECTRUM_POINTS - 1) / SPECTRUM_POINTS, 1, MAX_JOINED);

    spectrum->from_hz = (low + (joined - 1) / 2.0) * bin_hz;
    spectrum->step_hz = joined * bin_hz;
    spectrum->count = MAX(width / joined, 0);
    float power[SPECTRUM_POINTS * MAX_JOINED];
    periodogram_power(demodulator->periodogram, FRAMES, demodulator->downmix, low,
                      spectrum->count * joined, power);
    for (int point = 0; point < spectrum->count; point++) {
        float sum = 1e-15f;
        for (int i = 0; i < joined; i++)
            sum += power[point * joined + i];
        spectrum->db[point] = 10 * log10f(sum);
    }
}
