#include "service/calls.h"

#include "code/dsc_watch.h"
#include "host/bit_input.h"
#include "host/cli.h"
#include "host/clock.h"
#include "host/output.h"
#include "host/records.h"
#include "message/call.h"

#include <math.h>
#include <stdlib.h>

struct calls {
    struct calls_options options;
    struct dsc_watch *watch;
    int64_t bit_count;
    struct reception receptions[DSC_MEMORY];

    struct soft_bit held[256]; /* to be passed on */
    size_t held_count;
    struct reception held_from;
    bool hard;
};

static int64_t nearest_known(const struct calls *calls, int64_t bit)
{
    return CLAMP(bit, MAX(calls->bit_count - DSC_MEMORY, 0), calls->bit_count - 1);
}

/* The time of its first bit, and the rest as measured half-way through. */
static struct reception reception_of(const struct calls *calls, int64_t first_bit, int bits)
{
    int64_t middle = nearest_known(calls, first_bit + bits / 2);
    struct reception reception = calls->receptions[middle % DSC_MEMORY];
    reception.time -= (double)(middle - first_bit) / reception.baud;
    if (isnan(reception.time))
        reception.time = clock_utc();
    if (!isnan(calls->options.khz))
        reception.khz = calls->options.khz;
    return reception;
}

static void on_call(void *context, const struct dsc_call *call, int64_t first_bit)
{
    const struct calls *calls = context;
    struct reception reception = reception_of(calls, first_bit, dsc_slots(call->count) * DSC_BITS);
    json_t *record = cli_allocated(call_record(call, &reception));
    if (calls->options.text)
        output_printf("%s %s\n", record_text(record, "received", ""),
                      record_text(record, "text", ""));
    else
        records_write(record);
    json_decref(record);
}

static void write_bits(const struct reception *reception, const struct soft_bit *bits, size_t count,
                       enum bits_end end)
{
    json_t *record = cli_allocated(bits_record(reception, bits, count, end));
    if (isnan(reception->time))
        json_object_del(record, "time");
    records_write(record);
    json_decref(record);
}

static void on_flush(void *context)
{
    struct calls *calls = context;
    if (calls->held_count == 0)
        return;
    if (calls->hard) {
        char line[COUNT(calls->held) + 1];
        for (size_t i = 0; i < calls->held_count; i++)
            line[i] = calls->held[i].odds > 0 ? '1' : '0';
        line[calls->held_count] = '\n';
        output_write(line, calls->held_count + 1);
    } else {
        write_bits(&calls->held_from, calls->held, calls->held_count, BITS_GO_ON);
    }
    calls->held_count = 0;
}

static void on_bit(void *context, const struct soft_bit *bit, bool hard,
                   const struct reception *reception)
{
    struct calls *calls = context;
    if (hard != calls->hard || calls->held_count == COUNT(calls->held))
        on_flush(calls);
    calls->hard = hard;
    if (calls->held_count == 0)
        calls->held_from = *reception;
    if (calls->options.pass)
        calls->held[calls->held_count++] = *bit;
    calls->receptions[calls->bit_count++ % DSC_MEMORY] = *reception;
    dsc_watch_bit(calls->watch, bit);
}

static void on_end(void *context, enum bits_end why)
{
    struct calls *calls = context;
    on_flush(calls);
    dsc_watch_finish(calls->watch);
    if (calls->options.pass && calls->bit_count > 0) {
        struct reception last = calls->receptions[(calls->bit_count - 1) % DSC_MEMORY];
        if (!calls->hard)
            write_bits(&(struct reception){last.time + 1 / last.baud, last.khz, NAN, NAN, NAN},
                       NULL, 0, why);
        else if (why == BITS_LOST)
            output_write("\n", 1);
    }
    calls->bit_count = 0;
}

static void on_other(void *context, json_t *record)
{
    const struct calls *calls = context;
    if (!calls->options.text && (calls->options.pass || !record_is(record, "status")))
        records_write(record);
}

void calls_run(struct input *input, struct calls_options options)
{
    struct calls *calls = cli_allocated(calloc(1, sizeof *calls));
    calls->options = options;
    calls->watch = cli_allocated(dsc_watch_create((struct dsc_sink){calls, on_call}));
    bit_input_run(
        input,
        &(struct bit_sink){
            .context = calls, .bit = on_bit, .flush = on_flush, .end = on_end, .other = on_other});
    dsc_watch_destroy(calls->watch);
    free(calls);
}
