/* The stream of characters and other decoders' logs, through the framer and each script. */
#include "../fuzz.h"

#include "cli/records.h"
#include "frame/log_reader.h"
#include "message/script.h"

#include <math.h>

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    return fuzz_mutate_records(data, size, max_size, seed);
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

static double same_time(double time)
{
    return time;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct framer *framer = framer_create(size % 2, check_framed, NULL);
    struct input *input = fuzz_input(data, size);
    struct log_reader log = {framer, KHZ_INTERNATIONAL, NAN, .local_to_utc = same_time};
    input_allow_partial_lines(input);
    for (struct line line; input_line(input, &line);) {
        if (line.text[0] == '{') {
            json_t *record = records_parse(input, &line, &(struct message){0});
            if (record)
                take_record(framer, record);
            json_decref(record);
        } else {
            log_reader_add(&log, line.text, line.length, !line.unfinished, FUZZ_NOW);
        }
    }
    log_reader_finish(&log, FUZZ_NOW);
    input_close(input);
    framer_destroy(framer);
    return 0;
}
