#include "cli/bit_input.h"

#include "cli/output.h"

#include <math.h>

enum { FLUSH_EVERY = 28 };       /* plain bits */
static const float HARD_LLR = 4; /* chosen: an error rate of 2 % */
static const char ADVICE[] = "bits come from nvx-demod, and nvx-frame reads logs";

struct reader {
    struct input *input;
    const struct bit_sink *sink;
    void *decoders[MAX_SIGNALS];

    unsigned plain_bits;
    bool in_line, has_text, refused; /* of the present plain line */
};

static void *decoder_of(struct reader *reader, int signal)
{
    if (!reader->decoders[signal])
        reader->decoders[signal] = reader->sink->create(reader->sink->context, signal);
    return reader->decoders[signal];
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
        struct reception reception = bits.reception;
        void *decoder = decoder_of(reader, reception.signal);
        for (size_t i = 0; i < bits.count; i++) {
            struct soft_bit bit = bits_at(&bits, i);
            reception.time = bits.reception.time + (double)i / reception.baud;
            sink->bit(decoder, &bit, false, &reception);
        }
        if (sink->flush)
            sink->flush(decoder);
        if (bits.end != BITS_CONTINUE)
            sink->end(decoder, bits.end);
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
    void *decoder = decoder_of(reader, 0);
    static const struct reception unknown = {NAN, NAN, NAN, 100, NAN, 0};
    for (size_t i = 0; i < line->length && !reader->refused; i++) {
        char character = line->text[i];
        reader->has_text = true;
        if (character == '0' || character == '1') {
            float llr = character == '1' ? HARD_LLR : -HARD_LLR;
            sink->bit(decoder, &(struct soft_bit){llr, {llr, llr}}, true, &unknown);
            if (++reader->plain_bits % FLUSH_EVERY == 0 && sink->flush)
                sink->flush(decoder);
        } else if (character != ' ' && character != '\t') {
            input_reject(reader->input, line, "neither a record nor 0 and 1", ADVICE);
            reader->refused = true;
        }
    }
    reader->in_line = line->unfinished;
    if (line->unfinished)
        return;
    if (!reader->has_text)
        sink->end(decoder, BITS_LOST);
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
    for (int signal = 0; signal < MAX_SIGNALS; signal++) {
        if (reader.decoders[signal]) {
            sink->end(reader.decoders[signal], BITS_EOF);
            sink->destroy(reader.decoders[signal]);
        }
    }
}
