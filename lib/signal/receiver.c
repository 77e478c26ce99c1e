#include "signal/receiver.h"

#include "base/util.h"
#include "signal/blanker.h"
#include "signal/meter.h"
#include "signal/simd.h"

#include <stdlib.h>

struct receiver {
    struct receiver_config config;
    int planes;
    struct search_plan plan;
    struct lock_sink sink;

    struct meter meter;
    struct decimator *decimator;
    struct blanker blanker;
    struct history *history;
    struct periodogram *periodogram;
    struct lock_control *control;

    size_t filled; /* of the decimator's input */
    int delay;     /* samples still to drop, which came out before the first went through */
    uint64_t frames;
    bool flushed;
    double silence; /* seconds of it that flushes have put in */
    double end;     /* of the real samples, during a flush */
    struct meter last_meter;
    enum downmix downmix;
};

static struct search_plan make_plan(const struct receiver_config *config)
{
    struct search_range iq = {DOWNMIX_IQ, config->low_hz, config->high_hz};
    if (config->input == INPUT_IQ)
        return (struct search_plan){{iq}, 1, false};
    /* A negative frequency means nothing in audio; the range stands for its mirror image. */
    double low = fmax(fmax(config->low_hz, -config->high_hz), AUDIO_LOW_HZ);
    double high = fmax(config->high_hz, -config->low_hz);
    struct search_range left = {DOWNMIX_LEFT, low, high}, right = {DOWNMIX_RIGHT, low, high};
    if (config->input == INPUT_AUDIO)
        return (struct search_plan){{left}, 1, false};
    return (struct search_plan){{left, right, iq}, 3, true};
}

static void on_found(void *context, enum downmix downmix)
{
    struct receiver *receiver = context;
    receiver->downmix = downmix;
    receiver->sink.found(receiver->sink.context, downmix);
}

static void on_bits(void *context, const struct bit_block *block)
{
    struct receiver *receiver = context;
    struct bit_block kept = *block;
    /* The silence that flushed the filters holds no bits, and blurs the few ms before it. */
    kept.count = (int)fmin(block->count, (receiver->end - 0.003 - block->start) / block->period);
    kept.start -= receiver->silence;
    if (kept.count > 0)
        receiver->sink.bits(receiver->sink.context, &kept);
}

static void on_lost(void *context)
{
    struct receiver *receiver = context;
    receiver->sink.lost(receiver->sink.context);
}

struct receiver *receiver_create(const struct receiver_config *config, struct lock_sink sink)
{
    struct receiver *receiver = calloc(1, sizeof *receiver);
    if (!receiver)
        return NULL;
    receiver->config = *config;
    receiver->planes = receiver->blanker.planes = config->input == INPUT_AUDIO ? 1 : 2;
    receiver->plan = make_plan(config);
    receiver->sink = sink;
    receiver->end = INFINITY;
    receiver->downmix = receiver->plan.ranges[0].downmix;
    receiver->decimator = decimator_create(config->rate, receiver->planes, config->offset_hz);
    if (receiver->decimator) {
        double rate = decimator_rate(receiver->decimator);
        receiver->delay = BLANKER_DELAY + (int)lround(decimator_delay(receiver->decimator) * rate);
        receiver->history = history_create(rate, receiver->planes);
    }
    if (receiver->history)
        receiver->periodogram = periodogram_create(receiver->history);
    if (receiver->periodogram)
        receiver->control =
            lock_control_create(receiver->history, receiver->periodogram, &receiver->plan,
                                (struct lock_sink){receiver, on_found, on_bits, on_lost});
    if (!receiver->control) {
        receiver_destroy(receiver);
        return NULL;
    }
    return receiver;
}

void receiver_destroy(struct receiver *receiver)
{
    if (!receiver)
        return;
    lock_control_destroy(receiver->control);
    periodogram_destroy(receiver->periodogram);
    history_destroy(receiver->history);
    decimator_destroy(receiver->decimator);
    free(receiver);
}

/* Takes in the decimator's input, which is full. */
static void run(struct receiver *receiver, struct meter *meter)
{
    float samples[2][DECIMATOR_OUTPUT];
    for (int plane = 0; plane < receiver->planes; plane++)
        meter_add(meter, decimator_input(receiver->decimator, plane),
                  decimator_input_size(receiver->decimator));
    decimator_run(receiver->decimator, samples);
    blanker_run(&receiver->blanker, samples);
    receiver->filled = 0;

    int dropped = MIN(receiver->delay, DECIMATOR_OUTPUT);
    receiver->delay -= dropped;
    history_add(receiver->history, (const float *[]){samples[0] + dropped, samples[1] + dropped},
                DECIMATOR_OUTPUT - dropped);
    lock_control_step(receiver->control);
}

HOT static void pick(const float *frames, size_t channels, size_t count, float *restrict samples)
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

void receiver_feed(struct receiver *receiver, const float *frames, size_t count)
{
    const struct receiver_config *config = &receiver->config;
    size_t size = decimator_input_size(receiver->decimator);
    receiver->frames += count;
    receiver->flushed = false;
    while (count > 0) {
        size_t taken = MIN(count, size - receiver->filled);
        for (int plane = 0; plane < receiver->planes; plane++)
            pick(frames + config->first_channel + plane, config->channels, taken,
                 decimator_input(receiver->decimator, plane) + receiver->filled);
        frames += taken * config->channels;
        count -= taken;
        receiver->filled += taken;
        if (receiver->filled == size)
            run(receiver, &receiver->meter);
    }
}

/* Returns the seconds that it really added. */
static double run_silence(struct receiver *receiver, double seconds)
{
    size_t size = decimator_input_size(receiver->decimator), done = 0;
    struct meter unreported = {0}; /* this silence says nothing of the input */
    while ((double)done < seconds * receiver->config.rate) {
        done += size - receiver->filled;
        for (int plane = 0; plane < receiver->planes; plane++) {
            float *samples = decimator_input(receiver->decimator, plane);
            memset(samples + receiver->filled, 0, (size - receiver->filled) * sizeof *samples);
        }
        run(receiver, &unreported);
    }
    return (double)done / receiver->config.rate;
}

void receiver_flush(struct receiver *receiver)
{
    if (receiver->flushed)
        return;
    const double filters = 0.2;
    double blanker = BLANKER_DELAY / decimator_rate(receiver->decimator);
    double tracker = 1.1 * (TRACKER_BLOCK + TRACKER_AHEAD) / NOMINAL_BAUD;
    receiver->end = (double)receiver->frames / receiver->config.rate + receiver->silence;
    double silence = run_silence(receiver, blanker + filters);
    lock_control_set_flushing(receiver->control, true);
    silence += run_silence(receiver, filters + tracker);
    lock_control_set_flushing(receiver->control, false);
    receiver->silence += silence;
    receiver->end = INFINITY;
    receiver->flushed = true;
}

struct receiver_status receiver_status(struct receiver *receiver)
{
    /* A few samples say too little, as at the very end. */
    if (receiver->meter.count > receiver->config.rate / 4 || receiver->last_meter.count == 0)
        receiver->last_meter = receiver->meter;
    const struct meter *meter = &receiver->last_meter;
    const struct tracker *tracker = lock_control_tracker(receiver->control);
    struct receiver_status status = {
        .level_db = meter_level_db(meter),
        .dead = !meter->alive && meter->count > 0,
        .clipping = meter_clipping(meter),
        .signal = tracker,
    };
    if (tracker) {
        status.centre_hz = tracker->tuning.centre_hz;
        status.shift_hz = tracker->tuning.shift_hz;
        status.snr_db = levels_snr_db(&tracker->levels);
    }
    receiver->meter = (struct meter){0};
    return status;
}

void receiver_spectrum(struct receiver *receiver, struct receiver_spectrum *spectrum)
{
    enum { FRAMES = 6, BEYOND_HZ = 200, MAX_JOINED = 16 };
    const struct search_range *range = receiver->plan.ranges;
    if (receiver->downmix == DOWNMIX_IQ)
        range += receiver->plan.range_count - 1;
    double bin_hz = periodogram_bin_hz(receiver->periodogram),
           top = periodogram_top_bin(receiver->periodogram);
    int low = (int)fmax((range->low_hz - BEYOND_HZ) / bin_hz, -top);
    int width = (int)fmin((range->high_hz + BEYOND_HZ) / bin_hz, top) - low;
    int joined = CLAMP((width + SPECTRUM_POINTS - 1) / SPECTRUM_POINTS, 1, MAX_JOINED);

    spectrum->from_hz = (low + (joined - 1) / 2.0) * bin_hz;
    spectrum->step_hz = joined * bin_hz;
    spectrum->count = MAX(width / joined, 0);
    for (int point = 0; point < spectrum->count; point++) {
        float power[MAX_JOINED], sum = 1e-15f;
        periodogram_power(receiver->periodogram, FRAMES, receiver->downmix, low + point * joined,
                          joined, power);
        for (int i = 0; i < joined; i++)
            sum += power[i];
        spectrum->db[point] = 10 * log10f(sum);
    }
}
