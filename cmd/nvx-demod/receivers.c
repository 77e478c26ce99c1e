#include "receivers.h"

#include "cli/error.h"
#include "cli/plain_output.h"
#include "cli/records.h"
#include "recorder.h"
#include "signal/channel_label.h"
#include "signal/channelizer.h"
#include "status.h"

#include <math.h>
#include <stdlib.h>

_Static_assert(MAX_SIGNALS / LOCK_MAX_SIGNALS >= DIAL_MAX_BANDS, "each signal needs a number");

enum {
    MIN_WAIT_S = 3,  /* after a lock, for the other bands to lock too */
    MAX_SAME_S = 15, /* longer than phasing, which two clean test signals may have in common */
};

/* The bits of one signal, from the lock until it is lost. The summary stays until the next run. */
struct run {
    enum { RUN_NONE, RUN_WAITING, RUN_ACCEPTED, RUN_DROPPED } state;
    bool follows_drop;
    struct signal_summary summary;
    double start, end, locked; /* in seconds; the bits begin before the lock */
    double khz;                /* once it is accepted */
    json_t *held;              /* the records that wait for their channel; or NULL */
};

struct receiver {
    struct receivers *all;
    const struct dial_band *band;
    struct demodulator *demodulator; /* NULL once the band is no longer searched */
    struct recorder *recorder;       /* or NULL */
    double band_rate, band_power;
    enum downmix downmix;
    struct run runs[LOCK_MAX_SIGNALS];
};

struct receivers {
    const struct demod_options *options;
    const struct input_state *input;
    struct dial dial;
    struct dial_plan plan;
    struct meter meter, last_meter; /* of the present second, and of the last whole one */
    struct channelizer *channelizer;
    struct receiver list[DIAL_MAX_BANDS];
    enum orientation orientation;
    bool downmix_reported;
    bool maybe_copy, is_copy; /* for --distinct: it has equalled channel 1 so far; for too long */
    double same_frames;
    struct plain_output plain;
    struct save_folder folder;
};

static int signal_number(const struct receiver *receiver, const struct run *run)
{
    return (int)((receiver - receiver->all->list) * LOCK_MAX_SIGNALS + (run - receiver->runs));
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
    struct receiver *receiver = context;
    struct receivers *all = receiver->all;
    enum demodulator_input input = receiver->band->config.input;
    bool changed = input == INPUT_STEREO && downmix != receiver->downmix;
    if (!all->options->iq && input != INPUT_AUDIO && (!all->downmix_reported || changed))
        cli_note("%s: the signal is %s", all->input->info.name, words[downmix]);
    all->downmix_reported = true;
    receiver->downmix = downmix;
}

/* A signal that is locked, or was for most of this run, and has this relation to it; or NULL. */
static const struct signal_summary *find_other(const struct receivers *all, const struct run *run,
                                               bool (*related)(const struct signal_summary *,
                                                               const struct signal_summary *))
{
    for (size_t i = 0; i < all->plan.count; i++)
        for (int slot = 0; slot < LOCK_MAX_SIGNALS; slot++) {
            const struct run *other = &all->list[i].runs[slot];
            bool present = other->state != RUN_NONE || other->end > (run->start + run->end) / 2 - 1;
            if (other != run && present && other->summary.bit_count > 0 &&
                related(&run->summary, &other->summary))
                return &other->summary;
        }
    return NULL;
}

static void save_run(const struct receiver *receiver, const struct run *run, double from)
{
    struct clip_source source = {receiver->band_rate, receiver->downmix,
                                 run->summary.hz - receiver->band->config.offset_hz, run->khz};
    if (receiver->recorder && run->state == RUN_ACCEPTED)
        recorder_keep(receiver->recorder, &source, receiver->all->input->start, from, run->end);
}

/* An image or alias is recognised only when the other bands have had time to lock. */
static bool labels_later(const struct receivers *all)
{
    return all->dial.mirrors && all->plan.count > 1;
}

/* A dropped run is judged again, because another signal may take its place without a break. */
static void label_run(struct receiver *receiver, struct run *run, bool ended)
{
    struct receivers *all = receiver->all;
    struct channel_label label =
        channel_label(&all->dial, receiver->band, &run->summary, find_other(all, run, is_mirror_of),
                      all->orientation, ended);
    if (all->maybe_copy) {
        all->is_copy |= ended || run->end - run->start > MAX_SAME_S;
        label.action = all->is_copy ? LABEL_DROP : LABEL_WAIT;
    } else if (find_other(all, run, is_alias_of) || (ended && run->follows_drop)) {
        label.action = LABEL_DROP;
    }
    if (label.action == LABEL_WAIT)
        return;
    run->state = label.action == LABEL_ACCEPT ? RUN_ACCEPTED : RUN_DROPPED;
    run->khz = label.khz;
    for (size_t i = 0; run->state == RUN_ACCEPTED && i < json_array_size(run->held); i++) {
        record_set_number(json_array_get(run->held, i), "khz", run->khz, 3);
        records_write(json_array_get(run->held, i));
    }
    json_decref(run->held);
    run->held = NULL;
    save_run(receiver, run, run->start);
    if (run->state == RUN_ACCEPTED && all->orientation != ORIENTATION_SWAPPED &&
        label.orientation != ORIENTATION_UNKNOWN) {
        all->orientation = label.orientation;
        if (all->orientation == ORIENTATION_SWAPPED)
            cli_note(
                "%s: I and Q are swapped, so the %.10g kHz channel was found at its mirror image",
                all->input->info.name, run->khz);
    }
}

static void write_hard_bits(struct receivers *all, int signal, const struct bit_block *block)
{
    char line[TRACKER_BLOCK + 1];
    for (int i = 0; i < block->count; i++)
        line[i] = block->bits[i].llr > 0 ? '1' : '0';
    line[block->count] = '\n';
    plain_output_write(&all->plain, signal, line, (size_t)block->count + 1, false);
}

static void on_bits(void *context, const struct bit_block *block)
{
    struct receiver *receiver = context;
    struct receivers *all = receiver->all;
    struct run *run = &receiver->runs[block->signal];
    if (run->state == RUN_NONE || run->state == RUN_DROPPED)
        *run = (struct run){.state = RUN_WAITING,
                            .follows_drop = run->state == RUN_DROPPED,
                            .start = block->start,
                            .locked = all->input->seconds};
    run->end = block->start + block->count * block->period;
    run->summary.iq = receiver->downmix == DOWNMIX_IQ;
    signal_summary_add(&run->summary, &receiver->band->config, block);
    run->summary.band_rate = receiver->band_rate;
    run->summary.band_power = fmax(run->summary.band_power, receiver->band_power);
    if (run->state == RUN_WAITING && !labels_later(all))
        label_run(receiver, run, false);
    save_run(receiver, run, block->start);
    if (run->state == RUN_DROPPED)
        return;
    if (all->options->hard) {
        write_hard_bits(all, signal_number(receiver, run), block);
        return;
    }
    struct reception reception = {all->input->start + block->start,
                                  run->khz,
                                  run->summary.hz,
                                  1 / block->period,
                                  block->snr_db,
                                  signal_number(receiver, run)};
    json_t *record = bits_record(&reception, block->bits, (size_t)block->count, BITS_CONTINUE);
    if (run->state == RUN_ACCEPTED) {
        records_write_new(record);
    } else {
        run->held = run->held ? run->held : json_array();
        json_array_append_new(run->held, record);
    }
}

static void end_run(struct receiver *receiver, struct run *run, enum bits_end why)
{
    struct receivers *all = receiver->all;
    if (run->state == RUN_WAITING)
        label_run(receiver, run, true);
    struct reception reception = {all->input->start + run->end, run->khz, NAN, NAN, NAN,
                                  signal_number(receiver, run)};
    if (run->state == RUN_ACCEPTED && !all->options->hard)
        records_write_new(bits_record(&reception, NULL, 0, why));
    else if (run->state == RUN_ACCEPTED &&
             (why == BITS_LOST || all->options->all || all->plan.count > 1))
        plain_output_write(&all->plain, reception.signal, "\n", 1, true);
    run->state = RUN_NONE;
}

static void on_lost(void *context, int signal)
{
    struct receiver *receiver = context;
    end_run(receiver, &receiver->runs[signal], BITS_LOST);
}

static void on_band(void *context, const float *const planes[2], int count)
{
    struct receiver *receiver = context;
    float energy = 0;
    for (int n = 0; n < count; n++)
        energy += planes[0][n] * planes[0][n];
    /* A moving average over about one second. */
    receiver->band_power += (energy - count * receiver->band_power) / receiver->band_rate;
    if (receiver->recorder)
        recorder_add(receiver->recorder, planes, count);
}

static void on_frames(void *context, size_t band, const float *frames, size_t count)
{
    struct receivers *all = context;
    if (all->list[band].demodulator)
        demodulator_feed(all->list[band].demodulator, frames, count);
}

static struct dial make_dial(const struct demod_options *options, const struct audio_info *info)
{
    return (struct dial){
        .rate = info->rate,
        .channels = info->channels,
        .channel = options->channel,
        .iq = options->iq || (info->iq && !options->channel),
        .khz = options->khz,
        .khz_count = options->khz_count,
        .dial_khz = isnan(options->dial_khz) ? info->dial_khz : options->dial_khz,
        .centre_hz = options->centre_hz,
        .dial_from_file = isnan(options->dial_khz),
        .all = options->all,
        .mirrors = options->all && !options->hard && !info->live,
    };
}

static double save_limit_mb(const struct demod_options *options, const struct audio_info *info)
{
    return options->save_limit_mb > 0 ? options->save_limit_mb
           : info->live               ? DEMOD_LIVE_SAVE_LIMIT_MB
                                      : INFINITY;
}

struct receivers *receivers_create(const struct demod_options *options,
                                   const struct input_state *input)
{
    struct receivers *all = cli_allocated(calloc(1, sizeof *all));
    all->options = options;
    all->input = input;
    all->maybe_copy = options->distinct && options->channel > 1;
    all->folder = (struct save_folder){.path = options->save,
                                       .limit_bytes = 1e6 * save_limit_mb(options, &input->info)};
    all->dial = make_dial(options, &input->info);
    dial_plan(&all->dial, &all->plan);
    if (all->plan.count == 0)
        cli_fail("%s: %s", input->info.name, all->plan.problem);
    if (*all->plan.problem)
        cli_note("%s: %s", input->info.name, all->plan.problem);
    all->channelizer = cli_allocated(channelizer_create(&all->plan, on_frames, all));
    for (size_t i = 0; i < all->plan.count; i++) {
        struct receiver *receiver = &all->list[i];
        receiver->all = all;
        receiver->band = &all->plan.bands[i];
        struct demodulator_config config = channelizer_output(receiver->band);
        receiver->demodulator = cli_allocated(
            demodulator_create(&config, (struct lock_sink){receiver, on_found, on_bits, on_lost}));
        if (options->save || all->plan.count > 1)
            receiver->band_rate = demodulator_set_tap(receiver->demodulator, on_band);
        if (options->save)
            receiver->recorder =
                recorder_create(&all->folder, receiver->band_rate, demodulator_planes(&config));
    }
    return all;
}

static void write_status(const struct receiver *receiver)
{
    const struct receivers *all = receiver->all;
    const char *fault =
        all->maybe_copy && all->is_copy
            ? "the two channels of the input are the same; the sound card may be mono"
            : NULL;
    if (!all->options->hard)
        status_write(all->input, &all->last_meter, receiver->band, receiver->demodulator,
                     all->options->spectrum, fault);
}

static void close_receiver(struct receiver *receiver, enum bits_end why)
{
    for (int slot = 0; slot < LOCK_MAX_SIGNALS; slot++)
        end_run(receiver, &receiver->runs[slot], why);
    write_status(receiver);
    demodulator_destroy(receiver->demodulator);
    recorder_destroy(receiver->recorder);
    receiver->demodulator = NULL;
}

static void compare_channels(struct receivers *all, const float *frames, size_t count)
{
    size_t channels = (size_t)all->dial.channels;
    for (size_t n = 0; n < count && all->maybe_copy; n++, frames += channels) {
        all->maybe_copy = frames[all->dial.channel - 1] == frames[0];
        all->same_frames += frames[0] != 0;
    }
    all->is_copy |= all->same_frames > MAX_SAME_S * all->dial.rate;
}

void receivers_feed(struct receivers *all, const float *frames, size_t count)
{
    const struct demodulator_config *input = &all->plan.bands[0].config;
    compare_channels(all, frames, count);
    meter_add(&all->meter, frames + input->first_channel, count, input->channels,
              demodulator_planes(input));
    channelizer_feed(all->channelizer, frames, count);
}

static void step_receiver(struct receiver *receiver)
{
    const struct receivers *all = receiver->all;
    bool idle = true;
    for (struct run *run = receiver->runs; run < receiver->runs + LOCK_MAX_SIGNALS; run++) {
        if (run->state == RUN_WAITING && all->input->seconds - run->locked >= MIN_WAIT_S)
            label_run(receiver, run, false);
        idle &= run->state == RUN_NONE || run->state == RUN_DROPPED;
    }
    /* A mirror band costs as much CPU time as a channel, and is now of no use. */
    if (receiver->band->kind == BAND_MIRROR && all->orientation == ORIENTATION_NORMAL && idle)
        close_receiver(receiver, BITS_LOST);
    else
        write_status(receiver);
}

static void read_meter(struct receivers *all)
{
    /* A few samples say too little, as at the very end. */
    if (all->meter.count > all->dial.rate / 4 || all->last_meter.count == 0)
        all->last_meter = all->meter;
    all->meter = (struct meter){0};
}

void receivers_step(struct receivers *all)
{
    read_meter(all);
    for (size_t i = 0; i < all->plan.count; i++)
        if (all->list[i].demodulator)
            step_receiver(&all->list[i]);
}

static void flush(struct receivers *all)
{
    for (size_t i = 0; i < all->plan.count; i++)
        if (all->list[i].demodulator)
            demodulator_flush(all->list[i].demodulator);
}

void receivers_stall(struct receivers *all, const char *why)
{
    flush(all);
    for (size_t i = 0; i < all->plan.count; i++) {
        recorder_break(all->list[i].recorder);
        if (!all->options->hard)
            status_write_stall(all->input, all->list[i].band, why);
    }
}

void receivers_finish(struct receivers *all, enum bits_end why)
{
    flush(all);
    read_meter(all);
    for (size_t i = 0; i < all->plan.count; i++)
        if (all->list[i].demodulator)
            close_receiver(&all->list[i], why);
    channelizer_destroy(all->channelizer);
    free(all);
}
