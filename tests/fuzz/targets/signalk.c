/* Deltas from a Signal K server, and message records to deltas and to CSV. */
#include "../fuzz.h"

#include "cli/input.h"
#include "render/csv.h"
#include "render/signalk.h"

enum { MAX_DATAGRAM = 65000 };

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    return fuzz_mutate_records(data, size, max_size, seed);
}

static void check_message(const struct message *message)
{
    json_t *values = json_object(), *value;
    const char *path;
    signalk_add_message(message, values);
    signalk_add_chart(message, values);
    json_object_foreach (values, path, value) {
        struct buffer line = {0};
        signalk_delta(path, value, FUZZ_NOW, &line);
        REQUIRE(line.length > 0 && line.length < MAX_DATAGRAM);
        buffer_free(&line);
    }
    json_decref(values);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input *input = fuzz_input(data, size);
    char self[SIGNALK_SELF_SIZE] = "";
    for (struct line line; input_line(input, &line);) {
        json_t *record = json_loads(line.text, 0, NULL);
        struct position position;
        struct message message;
        struct buffer row = {0};
        if (signalk_read_position(record, self, &position))
            REQUIRE(position_is_valid(position));
        if (json_is_object(record) && !message_read(&message, record, FUZZ_NOW))
            check_message(&message);
        csv_row(record, &row);
        buffer_free(&row);
        json_decref(record);
    }
    input_close(input);
    return 0;
}
