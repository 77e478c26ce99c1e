#include "loop.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/plain_output.h"
#include "cli/records.h"
#include "message/bits.h"
#include "signal/dial.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_FRAMES = 16384 };

struct demod {
    const struct demod_options *options;
    struct audio *audio;
    struct audio_info info;
    struct demodulator_config config;
    struct demodulator *demodulator;
    double khz, opened;

    uint64_t frames;
    bool has_downmix;
    enum downmix downmix;
    bool in_run[LOCK_MAX_SIGNALS];
    double run_end[LOCK_MAX_SIGNALS];
    struct plain_output plain;
};

static double utc_at(const struct demod *demod, double seconds)
{
    double start =
        isnan(demod->options->start) ? audio_start_time(demod->audio) : demod->options->start;
    return (isnan(start) ? demod->opened : start) + seconds;
}

static void on_found(void *context, enum downmix downmix)
{
    static const char *const words[] = {
        [DOWNMIX_LEFT] = "in the left channel",
        [DOWNMIX_RIGHT] = "in the right channel",
        [DOWNMIX_SUM] = "in both channels",
        [DOWNMIX_DIFFERENCE] = "in both channels, in opposite phase",
        [DOWNMIX_IQ] = "IQ",
    };
    struct demod *demod = context;
    bool given = demod->options->iq || demod->config.input == INPUT_AUDIO;
    if (!given && (!demod->has_downmix || downmix != demod->downmix))
        cli_note("%s: the signal is %s", demod->info.name, words[downmix]);
    demod->has_downmix = true;
    demod->downmix = downmix;
}

static void on_bits(void *context, const struct bit_block *block)
{
    struct demod *demod = context;
    demod->in_run[block->signal] = true;
    demod->run_end[block->signal] = block->start + block->count * block->period;
    if (demod->options->hard) {
        char line[TRACKER_BLOCK + 1];
        for (int i = 0; i < block->count; i++)
            line[i] = block->bits[i].llr > 0 ? '1' : '0';
        line[block->count] = '\n';
        plain_output_write(&demod->plain, block->signal, line, (size_t)block->count + 1, false);
        return;
    }
    struct reception reception = {
        utc_at(demod, block->start), demod->khz,    demod->config.offset_hz + block->centre_hz,
        1 / block->period,           block->snr_db, block->signal};
    records_write_new(bits_record(&reception, block->bits, (size_t)block->count, BITS_CONTINUE));
}

static void end_run(struct demod *demod, int signal, enum bits_end why)
{
    if (!demod->in_run[signal])
        return;
    demod->in_run[signal] = false;
    struct reception reception = {
        utc_at(demod, demod->run_end[signal]), demod->khz, NAN, NAN, NAN, signal};
    if (!demod->options->hard)
        records_write_new(bits_record(&reception, NULL, 0, why));
    else if (why == BITS_LOST || demod->options->all)
        plain_output_write(&demod->plain, signal, "\n", 1, true);
}

static void on_lost(void *context)
{
    end_run(context, 0, BITS_LOST);
}

static json_t *spectrum_field(const struct demod *demod)
{
    struct demodulator_spectrum spectrum;
    json_t *field = json_object(), *points = json_array();
    demodulator_spectrum(demod->demodulator, &spectrum);
    for (int i = 0; i < spectrum.count; i++)
        json_array_append_new(points, json_integer(lrintf(spectrum.db[i])));
    record_set_number(field, "from_hz", demod->config.offset_hz + spectrum.from_hz, 1);
    record_set_number(field, "step_hz", spectrum.step_hz, 3);
    json_object_set_new(field, "db", points);
    return field;
}

static double position(const struct demod *demod)
{
    return (double)demod->frames / demod->info.rate;
}

static json_t *status_record(const struct demod *demod, double time, const char *state,
                             const char *fault)
{
    json_t *record = json_pack("{s:s, s:s}", "type", "status", "part", "receiver");
    record_set_time(record, "time", time);
    record_set_number(record, "khz", demod->khz, 3);
    record_set_text(record, "state", state);
    json_object_set_new(record, "fault", json_boolean(fault));
    if (fault)
        record_set_text(record, "detail", fault);
    record_set_number(record, "position_s", position(demod), 1);
    record_set_number(record, "length_s", demod->info.length_s, 1);
    return record;
}

static void write_status(struct demod *demod)
{
    if (demod->options->hard)
        return;
    struct demodulator_status status = demodulator_status(demod->demodulator);
    const char *state = status.dead       ? "dead"
                        : status.signal   ? "signal"
                        : status.clipping ? "clipping"
                                          : "quiet";
    json_t *record = status_record(demod, utc_at(demod, position(demod)), state,
                                   status.dead ? "the input is silent" : NULL);
    record_set_number(record, "level_db", status.level_db, 1);
    if (status.clipping)
        json_object_set_new(record, "clipping", json_true());
    if (status.signal) {
        record_set_number(record, "centre_hz", demod->config.offset_hz + status.centre_hz, 1);
        record_set_number(record, "shift_hz", status.shift_hz, 1);
        record_set_number(record, "snr_db", status.snr_db, 1);
    }
    if (demod->options->spectrum)
        json_object_set_new(record, "spectrum", spectrum_field(demod));
    records_write_new(record);
}

/* The buffered bits would otherwise wait until the samples return. */
static void stall(struct demod *demod, const char *why)
{
    demodulator_flush(demod->demodulator);
    if (!demod->options->hard)
        records_write_new(status_record(demod, clock_utc(), "stalled", why));
}

static void start(struct demod *demod)
{
    const struct demod_options *options = demod->options;
    const struct audio_info *info = &demod->info;
    struct dial dial = {
        .rate = info->rate,
        .channels = info->channels,
        .channel = options->channel,
        .iq = options->iq || (info->iq && info->channels == 2 && !options->channel),
        .khz = options->khz,
        .dial_khz = isnan(options->dial_khz) ? info->dial_khz : options->dial_khz,
        .centre_hz = options->centre_hz,
        .dial_from_file = isnan(options->dial_khz),
    };
    char error[DIAL_ERROR_SIZE];
    if (!dial_plan(&dial, &demod->config, &demod->khz, error))
        cli_fail("%s: %s", info->name, error);
    demod->demodulator = cli_allocated(
        demodulator_create(&demod->config, (struct lock_sink){demod, on_found, on_bits, on_lost}));
}

static void read_samples(struct demod *demod, float *frames)
{
    uint64_t second = (uint64_t)demod->info.rate;
    for (;;) {
        size_t most = (size_t)MIN(MAX_FRAMES, second - demod->frames % second);
        output_flush();
        size_t count = audio_read(demod->audio, frames, most);
        if (count == 0 && !audio_stall_reason(demod->audio))
            return;
        if (count == 0) {
            stall(demod, audio_stall_reason(demod->audio));
            continue;
        }
        demodulator_feed(demod->demodulator, frames, count);
        demod->frames += count;
        if (demod->frames % second == 0)
            write_status(demod);
    }
}

void demod_run(const struct demod_options *options)
{
    struct demod demod = {.options = options, .opened = clock_utc()};
    demod.audio = audio_open(&options->audio, &demod.info);
    start(&demod);
    float *frames = cli_allocated(calloc(MAX_FRAMES * demod.info.channels, sizeof *frames));
    output_start_buffering();
    read_samples(&demod, frames);
    demodulator_flush(demod.demodulator);
    for (int signal = 0; signal < LOCK_MAX_SIGNALS; signal++)
        end_run(&demod, signal, BITS_EOF);
    write_status(&demod);
    output_flush();
    free(frames);
    demodulator_destroy(demod.demodulator);
    audio_close(demod.audio);
}
