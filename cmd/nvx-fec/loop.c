#include "loop.h"

#include "base/utc.h"
#include "cli/bit_input.h"
#include "cli/error.h"
#include "cli/plain_output.h"
#include "cli/records.h"
#include "message/soft.h"
#include "sitor/decoder.h"

#include <math.h>
#include <stdlib.h>

_Static_assert(HISTORY_BITS >= 2 * SITOR_SYNC_MEMORY, "characters wait in the decoder");

struct job {
    struct fec_options options;
    struct plain_output plain;
};

/* The state of one signal. */
struct fec {
    struct job *job;
    int signal;
    struct sitor_decoder *decoder;
    struct segmenter *segmenter; /* with --soft */
    double khz;                  /* of its symbols */
    const struct reception_history *history;

    struct buffer text, sure; /* the line being gathered */
    int64_t first_bit, last_bit;
    bool at_line_start;
};

static void write_record(const struct fec *fec, const char *end)
{
    char time[UTC_TEXT_SIZE];
    int64_t after = fec->last_bit + SITOR_PAIR_BITS;
    int64_t first = fec->text.length > 0 ? fec->first_bit : after;
    struct reception reception = reception_of_bit(fec->history, first);
    json_t *record = cli_allocated(json_object());
    record_set_text(record, "type", "chars");
    signal_number_write(record, fec->signal);
    if (!isnan(reception.time))
        record_set_text(record, "time", utc_format_ms(reception.time, time));
    record_set_number(record, "seconds", (double)(after - first) / reception.baud, 2);
    record_set_number(record, "khz", reception.khz, 3);
    record_set_number(record, "snr_db", reception.snr_db, 1);
    record_set_text(record, "text", buffer_text(&fec->text));
    record_set_text(record, "sure", buffer_text(&fec->sure));
    if (end)
        record_set_text(record, "end", end);
    records_write_new(record);
}

static void write_line(struct fec *fec, const char *end)
{
    if (fec->job->options.text_only) {
        if (end && !fec->at_line_start)
            buffer_add_char(&fec->text, '\n');
        fec->at_line_start |= end != NULL;
        plain_output_write(&fec->job->plain, fec->signal, fec->text.bytes, fec->text.length, end);
    } else if (fec->text.length > 0 || end) {
        write_record(fec, end);
    }
    buffer_truncate(&fec->text, 0);
    buffer_truncate(&fec->sure, 0);
}

static void on_character(void *context, const struct sitor_char *decoded)
{
    struct fec *fec = context;
    if (fec->text.length == 0)
        fec->first_bit = decoded->bit;
    fec->last_bit = decoded->bit;
    fec->at_line_start = decoded->character == '\n';
    buffer_add_char(&fec->text, decoded->character);
    buffer_add_char(&fec->sure, sitor_sure_digit(decoded));
}

static void on_text_end(void *context, enum sitor_end why)
{
    static const char *const names[] = {"emission", "phasing", "lost", "eof"};
    write_line(context, names[why]);
}

static void on_segment(void *context, const struct segment *segment)
{
    struct fec *fec = context;
    write_line(fec, NULL);
    records_write_new(cli_allocated(soft_record(segment, fec->khz, fec->job->options.russian)));
}

static void on_symbol(void *context, const struct soft_symbol *symbol)
{
    struct fec *fec = context;
    if (!symbol) {
        segmenter_finish(fec->segmenter);
        return;
    }
    struct reception reception = reception_of_bit(fec->history, symbol->bit);
    if (fabs(reception.khz - fec->khz) > 0) /* the radio was tuned to another channel */
        segmenter_finish(fec->segmenter);
    fec->khz = reception.khz;
    segmenter_add(fec->segmenter, symbol, reception.time, reception.snr_db);
}

static void on_bit(void *context, const struct soft_bit *bit, bool hard)
{
    struct fec *fec = context;
    if (hard)
        sitor_hard_bit(fec->decoder, bit->llr > 0);
    else
        sitor_soft_bit(fec->decoder, bit);
}

static void on_flush(void *context)
{
    write_line(context, NULL);
}

static void on_bits_end(void *context, enum bits_end why)
{
    struct fec *fec = context;
    sitor_finish(fec->decoder, why == BITS_EOF ? SITOR_END_EOF : SITOR_END_LOST);
}

static void on_other(void *context, json_t *record)
{
    const struct job *job = context;
    if (!job->options.text_only)
        records_write(record);
}

static void *create_decoder(void *context, int signal, const struct reception_history *history)
{
    struct fec *fec = cli_allocated(calloc(1, sizeof *fec));
    fec->job = context;
    fec->signal = signal;
    fec->history = history;
    if (fec->job->options.soft) {
        fec->segmenter = cli_allocated(calloc(1, sizeof *fec->segmenter));
        fec->segmenter->output = on_segment;
        fec->segmenter->context = fec;
    }
    fec->decoder = cli_allocated(sitor_create(
        fec->job->options.russian,
        (struct sitor_sink){fec, on_character, on_text_end, fec->segmenter ? on_symbol : NULL}));
    return fec;
}

static void destroy_decoder(void *context)
{
    struct fec *fec = context;
    sitor_destroy(fec->decoder);
    free(fec->segmenter);
    buffer_free(&fec->text);
    buffer_free(&fec->sure);
    free(fec);
}

void fec_run(struct input *input, struct fec_options options)
{
    bit_input_run(input, &(struct bit_sink){.context = &(struct job){.options = options},
                                            .create = create_decoder,
                                            .other = on_other,
                                            .bit = on_bit,
                                            .flush = on_flush,
                                            .end = on_bits_end,
                                            .destroy = destroy_decoder});
}
