#include "cli/bit_input.h"

#include "cli/output.h"

#include <math.h>

enum { FLUSH_EVERY = 28 };       /* plain bits */
static const float HARD_LLR = 4; /* chosen: an error rate of 2 % */

struct plain {
    unsigned count;
    bool in_line, has_text, refused;
};

static void read_record(const struct input *input, const struct line *line,
                        const struct bit_sink *sink)
{
    char error[RECORD_ERROR_SIZE];
    struct bits bits;
    json_t *record = record_parse(line->text, line->length, error);
    const char *wrong = record ? NULL : error;
    if (record && !record_is(record, "bits")) {
        sink->other(sink->context, record);
    } else if (record && !(wrong = bits_read(&bits, record))) {
        struct reception reception = bits.reception;
        for (size_t i = 0; i < bits.count; i++) {
            struct soft_bit bit = bits_at(&bits, i);
            reception.time = bits.reception.time + (double)i / reception.baud;
            sink->bit(sink->context, &bit, false, &reception);
        }
        sink->flush(sink->context);
        if (bits.end != BITS_CONTINUE)
            sink->end(sink->context, bits.end);
    }
    if (wrong)
        input_error(input, "%s", wrong);
    json_decref(record);
}

static void read_plain(const struct input *input, const struct line *line, struct plain *plain,
                       const struct bit_sink *sink)
{
    static const struct reception unknown = {NAN, NAN, NAN, 100, NAN};
    for (size_t i = 0; i < line->length && !plain->refused; i++) {
        char character = line->text[i];
        plain->has_text = true;
        if (character == '0' || character == '1') {
            float llr = character == '1' ? HARD_LLR : -HARD_LLR;
            sink->bit(sink->context, &(struct soft_bit){llr, {llr, llr}}, true, &unknown);
            if (++plain->count % FLUSH_EVERY == 0)
                sink->flush(sink->context);
        } else if (character != ' ' && character != '\t') {
            input_error(input, "neither a record nor 0 and 1; bits come from nvx-demod");
            plain->refused = true;
        }
    }
    plain->in_line = line->unfinished;
    if (line->unfinished)
        return;
    if (!plain->has_text)
        sink->end(sink->context, BITS_LOST);
    plain->has_text = plain->refused = false;
}

static bool next_line(struct input *input, struct line *line)
{
    if (input_take(input, line))
        return true;
    output_flush();
    return input_line(input, line);
}

void bit_input_run(struct input *input, const struct bit_sink *sink)
{
    struct plain plain = {0};
    input_allow_partial_lines(input);
    output_start_buffering();
    for (struct line line; next_line(input, &line);) {
        if (sink->line)
            sink->line(sink->context, &line);
        if (!plain.in_line && line.text[0] == '{')
            read_record(input, &line, sink);
        else
            read_plain(input, &line, &plain, sink);
    }
    sink->end(sink->context, BITS_EOF);
    output_flush();
}
