/* The stream of characters and other decoders' logs, through the framer and each script. */
#include "../fuzz.h"

#include "cli/records.h"
#include "frame/framer.h"
#include "message/script.h"

#include <math.h>

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return fuzz_mutate_records(data, size, room, seed);
}

static void check_framed(json_t *record, void *context)
{
    (void)context;
    fuzz_check_record(record);
    for (enum script script = SCRIPT_CYRILLIC; script <= SCRIPT_AUTO; script++) {
        json_t *copy = json_deep_copy(record);
        REQUIRE(script_apply(copy, script));
        fuzz_check_record(copy);
        script_undo(copy);
        fuzz_check_record(copy);
        json_decref(copy);
    }
}

static void take_record(struct framer *framer, json_t *record)
{
    struct input_text input_text;
    if (record_is(record, "status"))
        framer_tick(framer, record_time(record, "time", NAN));
    else if (!record_is(record, "chars"))
        script_apply(record, SCRIPT_AUTO);
    else if (!input_text_read(&input_text, record, KHZ_INTERNATIONAL, FUZZ_NOW))
        framer_add(framer, &input_text);
}

static void take_plain(struct framer *framer, struct buffer *raw, const char *end)
{
    struct buffer text = {0};
    input_text_clean(raw, end != NULL, &text);
    struct input_text input_text =
        input_text_plain(buffer_text(&text), KHZ_INTERNATIONAL, FUZZ_NOW);
    input_text.end = end;
    framer_add(framer, &input_text);
    fuzz_check_page(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct framer *framer = framer_create(size % 2, check_framed, NULL);
    struct input *input = fuzz_input(data, size);
    struct buffer raw = {0};
    input_allow_partial_lines(input);
    for (struct line line; input_line(input, &line);) {
        if (line.text[0] == '{') {
            json_t *record = records_parse(input, &line, &(struct message){0});
            if (record)
                take_record(framer, record);
            json_decref(record);
        } else {
            buffer_add(&raw, line.text, line.length);
            buffer_add_text(&raw, line.unfinished ? "" : "\n");
            take_plain(framer, &raw, NULL);
        }
    }
    take_plain(framer, &raw, "eof");
    buffer_free(&raw);
    input_close(input);
    framer_destroy(framer);
    return 0;
}
