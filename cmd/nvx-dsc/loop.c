#include "loop.h"

#include "cli/bit_input.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/records.h"
#include "dsc/call.h"
#include "dsc/dsc_receiver.h"
#include "message/message.h"

#include <math.h>
#include <stdlib.h>

struct job {
    struct dsc_options options;
    bool in_line;
};

/* The state of one signal. */
struct calls {
    const struct dsc_options *options;
    struct dsc_receiver *receiver;
    const struct reception_history *history;
};

/* The time of its first bit, and the rest as measured half-way through. */
static struct reception reception_of(const struct calls *calls, int64_t first_bit, int bits)
{
    int half = bits / 2;
    struct reception reception = reception_of_bit(calls->history, first_bit + half);
    reception.time -= half / reception.baud;
    if (isnan(reception.time))
        reception.time = clock_utc();
    /* nvx-demod labels a signal 518 kHz if it does not know the channel. DSC is never there. */
    if (reception.khz == KHZ_INTERNATIONAL)
        reception.khz = NAN;
    if (!isnan(calls->options->khz))
        reception.khz = calls->options->khz;
    return reception;
}

static void on_call(void *context, const struct dsc_call *call, int64_t first_bit)
{
    const struct calls *calls = context;
    struct reception reception = reception_of(calls, first_bit, dsc_slots(call->count) * DSC_BITS);
    json_t *record = cli_allocated(call_record(call, &reception));
    if (calls->options->text)
        output_printf("%s %s\n", record_text(record, "received", ""),
                      record_text(record, "text", ""));
    else
        records_write(record);
    json_decref(record);
}

static void on_bit(void *context, const struct soft_bit *bit, bool hard)
{
    (void)hard;
    struct calls *calls = context;
    dsc_receiver_bit(calls->receiver, bit);
}

static void on_end(void *context, enum bits_end why)
{
    (void)why;
    struct calls *calls = context;
    dsc_receiver_finish(calls->receiver);
}

static void on_other(void *context, json_t *record)
{
    const struct job *job = context;
    if (!job->options.text && !job->options.pass && !record_is(record, "status"))
        records_write(record);
}

/* Each piece of a plain line leaves as a line, so that a call never lands inside one. */
static void on_line(void *context, const struct line *line)
{
    struct job *job = context;
    if (job->options.pass && (line->length > 0 || !job->in_line))
        output_printf("%s\n", line->text);
    job->in_line = line->unfinished;
}

static void *create_decoder(void *context, int signal, const struct reception_history *history)
{
    (void)signal;
    const struct job *job = context;
    struct calls *calls = cli_allocated(calloc(1, sizeof *calls));
    calls->options = &job->options;
    calls->history = history;
    calls->receiver = cli_allocated(dsc_receiver_create((struct dsc_sink){calls, on_call}));
    return calls;
}

static void destroy_decoder(void *context)
{
    struct calls *calls = context;
    dsc_receiver_destroy(calls->receiver);
    free(calls);
}

void dsc_run(struct input *input, struct dsc_options options)
{
    bit_input_run(input, &(struct bit_sink){.context = &(struct job){.options = options},
                                            .create = create_decoder,
                                            .other = on_other,
                                            .line = on_line,
                                            .bit = on_bit,
                                            .end = on_end,
                                            .destroy = destroy_decoder});
}
