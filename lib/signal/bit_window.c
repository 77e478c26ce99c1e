#include "signal/bit_window.h"

#include <stddef.h>

void bit_window_measure(struct bit_window *window, const struct channel *channel,
                        const struct sync *sync, int count)
{
    window->count = count;
    tone_filter_run(&window->tones, channel, sync, count);
    tone_filter_read(&window->tones, sync->start, sync->period, count, window->bits);
}

void bit_window_scale(struct bit_window *window, const struct levels *levels)
{
    levels_weights(levels, window->bits, window->count, window->weights);
    levels_metrics(window->weights, window->bits, window->count, window->metrics);
}

struct sync bit_window_sync(const struct bit_window *window, struct sync_offset delta)
{
    struct sync sync = window->tones.sync;
    sync_advance(&sync, delta.along[AXIS_TIME] - delta.along[AXIS_PERIOD] * window->count / 2);
    sync.period += delta.along[AXIS_PERIOD];
    sync.centre_hz += delta.along[AXIS_CENTRE];
    sync.shift_hz += delta.along[AXIS_SHIFT];
    return sync;
}

float bit_window_decode(struct bit_window *window, const struct trellis_state *state,
                        enum phase_model phase_model)
{
    const struct sync *sync = &window->tones.sync;
    struct trellis_input input = {
        phase_model, {0, sync->shift_hz * sync->period}, window->metrics, window->count};
    return trellis_decode(&window->trellis, state, input, window->soft);
}

/* A few Hz hardly change what the tone filters hold, so only a new timing needs them read again. */
float bit_window_score(const struct bit_window *window, const struct trellis_state *state,
                       enum phase_model phase_model, struct sync_offset delta, float *scores)
{
    int count = window->count;
    struct sync sync = bit_window_sync(window, delta);
    struct trellis_turns turns = {delta.along[AXIS_CENTRE] * sync.period,
                                  sync.shift_hz * sync.period};
    struct trellis_input input = {phase_model, turns, window->metrics, count};
    struct bit_tones bits[TONES_MAX_BITS];
    struct bit_metric metrics[TONES_MAX_BITS];
    if (delta.along[AXIS_TIME] != 0 || delta.along[AXIS_PERIOD] != 0) {
        tone_filter_read(&window->tones, sync.start, sync.period, count, bits);
        levels_metrics(window->weights, bits, count, metrics);
        input.metrics = metrics;
    }
    return trellis_score(state, input, scores);
}
