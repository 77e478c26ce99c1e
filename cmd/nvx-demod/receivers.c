#include "receivers.h"

#include "cli/error.h"
#include "cli/plain_output.h"
#include "cli/records.h"
#include "signal/channel_label.h"
#include "status.h"

#include <math.h>
#include <stdlib.h>

_Static_assert(DIAL_MAX_BANDS *LOCK_MAX_SIGNALS <= MAX_SIGNALS, "each signal needs a number");

/* The bits of one signal, from the lock until it is lost. The summary stays until the next run. */
struct run {
    enum { RUN_NONE, RUN_WAITING, RUN_ACCEPTED } state;
    struct signal_summary summary;
    double start, end; /* in seconds */
    double khz;        /* once it is accepted */
    json_t *held;      /* the records that wait for their channel; or NULL */
};

struct receiver {
    struct receivers *all;
    const struct dial_band *band;
    struct demodulator *demodulator; /* NULL once the band is no longer searched */
    enum downmix downmix;
    struct run runs[LOCK_MAX_SIGNALS];
};

struct receivers {
    const struct demod_options *options;
    const struct input_state *input;
    struct dial dial;
    struct dial_plan plan;
    struct receiver list[DIAL_MAX_BANDS];
    enum orientation orientation;
    bool downmix_reported;
    struct plain_output plain;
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

/* The signal that was at the mirrored frequency for most of this run, or NULL. */
static const struct signal_summary *find_twin(const struct receivers *all, const struct run *run)
{
    enum { TOLERANCE_HZ = 20 };
    for (size_t i = 0; i < all->plan.count; i++)
        for (int slot = 0; slot < LOCK_MAX_SIGNALS; slot++) {
            const struct run *other = &all->list[i].runs[slot];
            if (other != run && other->end > (run->start + run->end) / 2 - 1 &&
                other->summary.bit_count > 0 &&
                fabs(other->summary.hz + run->summary.hz) < TOLERANCE_HZ)
                return &other->summary;
        }
    return NULL;
}

/* A dropped run is judged again, because another signal may take its place without a break. */
static void label_run(struct receiver *receiver, struct run *run, bool ended)
{
    struct receivers *all = receiver->all;
    struct channel_label label = channel_label(&all->dial, receiver->band, &run->summary,
                                               find_twin(all, run), all->orientation, ended);
    if (label.action == LABEL_WAIT)
        return;
    run->state = label.action == LABEL_ACCEPT ? RUN_ACCEPTED : RUN_NONE;
    run->khz = label.khz;
    for (size_t i = 0; run->state == RUN_ACCEPTED && i < json_array_size(run->held); i++) {
        record_set_number(json_array_get(run->held, i), "khz", run->khz, 3);
        records_write(json_array_get(run->held, i));
    }
    json_decref(run->held);
    run->held = NULL;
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
    if (run->state == RUN_NONE)
        *run = (struct run){.state = RUN_WAITING, .start = block->start};
    run->end = block->start + block->count * block->period;
    run->summary.iq = receiver->downmix == DOWNMIX_IQ;
    signal_summary_add(&run->summary, &receiver->band->config, block);
    if (run->state == RUN_WAITING)
        label_run(receiver, run, false);
    if (run->state == RUN_NONE)
        return; /* dropped */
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

static void on_lost(void *context)
{
    struct receiver *receiver = context;
    end_run(receiver, &receiver->runs[0], BITS_LOST);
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

struct receivers *receivers_create(const struct demod_options *options,
                                   const struct input_state *input)
{
    struct receivers *all = cli_allocated(calloc(1, sizeof *all));
    all->options = options;
    all->input = input;
    all->dial = make_dial(options, &input->info);
    dial_plan(&all->dial, &all->plan);
    if (all->plan.count == 0)
        cli_fail("%s: %s", input->info.name, all->plan.problem);
    if (*all->plan.problem)
        cli_note("%s: %s", input->info.name, all->plan.problem);
    for (size_t i = 0; i < all->plan.count; i++) {
        struct receiver *receiver = &all->list[i];
        receiver->all = all;
        receiver->band = &all->plan.bands[i];
        receiver->demodulator = cli_allocated(demodulator_create(
            &receiver->band->config, (struct lock_sink){receiver, on_found, on_bits, on_lost}));
    }
    return all;
}

static void close_receiver(struct receiver *receiver, enum bits_end why)
{
    demodulator_flush(receiver->demodulator);
    for (int slot = 0; slot < LOCK_MAX_SIGNALS; slot++)
        end_run(receiver, &receiver->runs[slot], why);
    if (!receiver->all->options->hard)
        status_write(receiver->all->input, receiver->band, receiver->demodulator,
                     receiver->all->options->spectrum);
    demodulator_destroy(receiver->demodulator);
    receiver->demodulator = NULL;
}

void receivers_feed(struct receivers *all, const float *frames, size_t count)
{
    for (struct receiver *receiver = all->list; receiver < all->list + all->plan.count; receiver++)
        if (receiver->demodulator)
            demodulator_feed(receiver->demodulator, frames, count);
}

static bool is_idle(const struct receiver *receiver)
{
    for (int slot = 0; slot < LOCK_MAX_SIGNALS; slot++)
        if (receiver->runs[slot].state == RUN_ACCEPTED)
            return false;
    return true;
}

void receivers_write_status(struct receivers *all)
{
    for (struct receiver *receiver = all->list; receiver < all->list + all->plan.count;
         receiver++) {
        if (!receiver->demodulator || all->options->hard)
            continue;
        /* A mirror band costs as much CPU time as a channel, and is now of no use. */
        if (receiver->band->kind == BAND_MIRROR && all->orientation == ORIENTATION_NORMAL &&
            is_idle(receiver))
            close_receiver(receiver, BITS_LOST);
        else
            status_write(all->input, receiver->band, receiver->demodulator, all->options->spectrum);
    }
}

void receivers_stall(struct receivers *all, const char *why)
{
    for (struct receiver *receiver = all->list; receiver < all->list + all->plan.count;
         receiver++) {
        demodulator_flush(receiver->demodulator);
        if (!all->options->hard)
            status_write_stall(all->input, receiver->band, why);
    }
}

void receivers_finish(struct receivers *all, enum bits_end why)
{
    for (size_t i = 0; i < all->plan.count; i++)
        if (all->list[i].demodulator)
            close_receiver(&all->list[i], why);
    free(all);
}
