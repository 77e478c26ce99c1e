#include "signal/window.h"

#include <stddef.h>

void window_measure(struct window *window, const struct channel *channel,
                    const struct tuning *tuning, int count)
{
    window->count = count;
    tones_prepare(&window->tones, channel, tuning, count);
    tones_read(&window->tones, tuning->start, tuning->period, count, window->bits);
}

void window_weigh(struct window *window, const struct levels *levels)
{
    levels_weigh(levels, window->bits, window->count, window->weights);
    levels_apply(window->weights, window->bits, window->count, window->evidence);
}

struct tuning window_tuning(const struct window *window, struct nudge nudge)
{
    struct tuning tuning = window->tones.tuning;
    tuning_advance(&tuning, nudge.along[AXIS_TIME] - nudge.along[AXIS_PERIOD] * window->count / 2);
    tuning.period += nudge.along[AXIS_PERIOD];
    tuning.centre_hz += nudge.along[AXIS_CENTRE];
    tuning.shift_hz += nudge.along[AXIS_SHIFT];
    return tuning;
}

float window_decide(struct window *window, const struct trellis_state *state, enum wander wander)
{
    const struct tuning *tuning = &window->tones.tuning;
    struct trellis_pass pass = {
        wander, {0, tuning->shift_hz * tuning->period}, window->evidence, window->count};
    return trellis_decide(&window->trellis, state, pass, window->soft);
}

/* A few Hz hardly change what the tone filters hold, so only a new timing needs them read again. */
float window_try(const struct window *window, const struct trellis_state *state, enum wander wander,
                 struct nudge nudge, int count, float *gains)
{
    struct tuning tuning = window_tuning(window, nudge);
    struct trellis_turns turns = {nudge.along[AXIS_CENTRE] * tuning.period,
                                  tuning.shift_hz * tuning.period};
    struct trellis_pass pass = {wander, turns, window->evidence, count};
    struct bit_tones bits[TONES_MAX_BITS];
    struct evidence evidence[TONES_MAX_BITS];
    if (nudge.along[AXIS_TIME] != 0 || nudge.along[AXIS_PERIOD] != 0) {
        tones_read(&window->tones, tuning.start, tuning.period, count, bits);
        levels_apply(window->weights, bits, count, evidence);
        pass.evidence = evidence;
    }
    return trellis_score(state, pass, gains);
}
