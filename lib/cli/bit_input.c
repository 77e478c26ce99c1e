#include "cli/bit_input.h"

#include "cli/error.h"
#include "cli/output.h"

#include <math.h>
#include <stdlib.h>

enum { FLUSH_EVERY = 28 };       /* plain bits */
static const float HARD_LLR = 4; /* chosen: an error rate of 2 % */
static const char ADVICE[] = "bits come from nvx-demod, and nvx-frame reads logs";

struct reception_history {
    int64_t count;
    struct reception ring[HISTORY_BITS];
};

struct signal {
    void *decoder;
    struct reception_history history;
};

struct reader {
    struct input *input;
    const struct bit_sink *sink;
    struct signal *signals[MAX_SIGNALS];

    unsigned plain_bits;
    bool in_line, has_text, refused; /* of the present plain line */
};

struct reception reception_of_bit(const struct reception_history *history, int64_t bit)
{
    int64_t known = CLAMP(bit, MAX(history->count - HISTORY_BITS, 0), history->count - 1);
    struct reception reception = history->ring[(uint64_t)known % HISTORY_BITS];
    reception.time += (double)(bit - known) / reception.baud;
    return reception;
}

static struct signal *signal_of(struct reader *reader, int number)
{
    if (!reader->signals[number]) {
        struct signal *signal = reader->signals[number] = cli_allocated(calloc(1, sizeof *signal));
        signal->decoder = reader->sink->create(reader->sink->context, number, &signal->history);
    }
    return reader->signals[number];
}

static void remember(struct reception_history *history, const struct reception *first, size_t bit)
{
    struct reception *reception = &history->ring[(uint64_t)history->count++ % HISTORY_BITS];
    *reception = *first;
    reception->time += (double)bit / first->baud;
}

static void end_signal(const struct bit_sink *sink, struct signal *signal, enum bits_end why)
{
    sink->end(signal->decoder, why);
    signal->history.count = 0;
}

static void read_record(struct reader *reader, const struct line *line)
{
    const struct bit_sink *sink = reader->sink;
    char error[RECORD_ERROR_SIZE];
    struct bits bits;
    json_t *record = record_parse(line->text, line->length, error);
    const char *wrong = record ? NULL : error;
    if (record && !record_is(record, "bits")) {
        sink->other(sink->context, record);
    } else if (record && !(wrong = bits_read(&bits, record))) {
        struct signal *signal = signal_of(reader, bits.reception.signal);
        for (size_t i = 0; i < bits.count; i++) {
            struct soft_bit bit = bits_at(&bits, i);
            remember(&signal->history, &bits.reception, i);
            sink->bit(signal->decoder, &bit, false);
        }
        if (sink->flush)
            sink->flush(signal->decoder);
        if (bits.end != BITS_CONTINUE)
            end_signal(sink, signal, bits.end);
    }
    if (wrong)
        input_reject(reader->input, line, wrong, ADVICE);
    else
        input_accept(reader->input);
    json_decref(record);
}

static void read_plain(struct reader *reader, const struct line *line)
{
    const struct bit_sink *sink = reader->sink;
    struct signal *signal = signal_of(reader, 0);
    static const struct reception unknown = {NAN, NAN, NAN, 100, NAN, 0};
    for (size_t i = 0; i < line->length && !reader->refused; i++) {
        char character = line->text[i];
        reader->has_text = true;
        if (character == '0' || character == '1') {
            float llr = character == '1' ? HARD_LLR : -HARD_LLR;
            remember(&signal->history, &unknown, 0);
            sink->bit(signal->decoder, &(struct soft_bit){llr, {llr, llr}}, true);
            if (++reader->plain_bits % FLUSH_EVERY == 0 && sink->flush)
                sink->flush(signal->decoder);
        } else if (character != ' ' && character != '\t') {
            input_reject(reader->input, line, "neither a record nor 0 and 1", ADVICE);
            reader->refused = true;
        }
    }
    reader->in_line = line->unfinished;
    if (line->unfinished)
        return;
    if (!reader->has_text)
        end_signal(sink, signal, BITS_LOST);
    reader->has_text = reader->refused = false;
}

void bit_input_run(struct input *input, const struct bit_sink *sink)
{
    struct reader reader = {.input = input, .sink = sink};
    input_allow_partial_lines(input);
    output_start_buffering();
    for (struct line line; input_line(input, &line);) {
        if (sink->line)
            sink->line(sink->context, &line);
        if (!reader.in_line && line.text[0] == '{')
            read_record(&reader, &line);
        else
            read_plain(&reader, &line);
    }
    for (int number = 0; number < MAX_SIGNALS; number++) {
        struct signal *signal = reader.signals[number];
        if (signal) {
            end_signal(sink, signal, BITS_EOF);
            sink->destroy(signal->decoder);
            free(signal);
        }
    }
}
