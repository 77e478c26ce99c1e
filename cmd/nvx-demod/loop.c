#include "loop.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "receivers.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_FRAMES = 16384 };

struct demod {
    const struct demod_options *options;
    struct receivers *receivers; /* NULL before the first part */
    struct input_state input;
    uint64_t frames, part_frames; /* fed to these receivers; of this part */
    double position_before;       /* the seconds that earlier receivers were fed */
    double time_shift;            /* from the times in the files to those that --start gives */
};

static bool is_continuation(const struct demod *demod, const struct audio_info *next)
{
    struct audio_info last = demod->input.info;
    last.length_s = (double)demod->part_frames / last.rate;
    double gap = audio_gap(&last, next);
    return (gap == 0 || isnan(gap)) && last.rate == next->rate && last.channels == next->channels &&
           audio_same_dial(&last, next);
}

/* A part that continues the last one goes to the same receivers, so nothing is lost at the cut. */
static void begin_part(struct demod *demod, const struct audio_info *info)
{
    enum { MAX_DRIFT_S = 2 };
    struct input_state *input = &demod->input;
    bool continues = demod->receivers && is_continuation(demod, info);
    if (!demod->receivers && !isnan(demod->options->start) && !isnan(info->start))
        demod->time_shift = demod->options->start - info->start;
    double expected = input->start + input->seconds;
    double start = isnan(info->start) ? expected : info->start + demod->time_shift;
    if (demod->receivers && !continues)
        receivers_finish(demod->receivers, BITS_LOST);
    input->info = *info;
    demod->part_frames = 0;
    if (!continues) {
        demod->position_before = input->position_s;
        demod->frames = 0;
        input->seconds = 0;
        input->start = start;
        demod->receivers = receivers_create(demod->options, input);
    } else if (fabs(start - expected) > MAX_DRIFT_S) {
        input->start += start - expected;
    }
}

static void feed(struct demod *demod, const float *frames, size_t count)
{
    struct input_state *input = &demod->input;
    receivers_feed(demod->receivers, frames, count);
    demod->frames += count;
    demod->part_frames += count;
    input->seconds = (double)demod->frames / input->info.rate;
    input->position_s = demod->position_before + input->seconds;
    if (demod->frames % (uint64_t)input->info.rate == 0)
        receivers_step(demod->receivers);
}

static void read_samples(struct demod *demod, struct audio *audio, struct audio_info info)
{
    float *frames = cli_allocated(calloc(MAX_FRAMES * (size_t)info.channels, sizeof *frames));
    uint64_t second = (uint64_t)info.rate;
    for (;;) {
        size_t count =
            audio_read(audio, frames, (size_t)MIN(MAX_FRAMES, second - demod->frames % second));
        if (info.live && isnan(demod->options->start))
            demod->input.start = audio_start_time(audio);
        if (audio_new_segment(audio, &info))
            begin_part(demod, &info);
        if (count > 0)
            feed(demod, frames, count);
        else if (audio_stall_reason(audio))
            receivers_stall(demod->receivers, audio_stall_reason(audio));
        else
            break;
    }
    free(frames);
}

void demod_run(const struct demod_options *options, const char *const *paths, size_t count)
{
    struct demod demod = {.options = options};
    demod.input.start = isnan(options->start) ? clock_utc() : options->start;
    output_start_buffering();
    for (size_t i = 0; i < count; i++) {
        struct audio_request request = options->audio;
        struct audio_info info;
        request.path = paths[i];
        struct audio *audio = audio_open(&request, &info);
        demod.input.length_s = count == 1 ? info.length_s : NAN;
        begin_part(&demod, &info);
        read_samples(&demod, audio, info);
        audio_close(audio);
    }
    receivers_finish(demod.receivers, BITS_EOF);
}
