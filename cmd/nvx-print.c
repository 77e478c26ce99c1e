/* Records to text, for a terminal or a printer. */
#include "host/cli.h"
#include "host/output.h"
#include "host/records.h"
#include "message/layout.h"
#include "message/wrap.h"

#include <unistd.h>

static const struct cli_program program = {
    "nvx-print",
    "[OPTION...] [FILE...]",
    "Prints message records as text.",
    (const struct cli_option[]){
        {'w', "width", "N", "columns in a line (32; 40 for SafetyNET); 0 never wraps"},
        {'b', "bare", NULL, "only what was broadcast, from ZCZC to NNNN"},
        {'f', "fragments", NULL, "also print text that has no sure header"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct layout layout = {.width = LAYOUT_USUAL};
    bool fragments = false;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'w')
            layout.width = (int)cli_integer(0, 1000);
        layout.bare |= key == 'b';
        fragments |= key == 'f';
    }
    if (layout.width > 0 && layout.width < WRAP_NARROWEST)
        cli_usage("--width takes 0, or %d columns or more", WRAP_NARROWEST);
    struct input *input = input_open(argc - optind, argv + optind);
    struct message message;
    for (json_t *record; (record = records_next(input, &message)); json_decref(record)) {
        struct buffer page = {0};
        if (message.record && !message.update)
            layout_message(&message, &layout, &page);
        else if (fragments && record_is(record, "fragment"))
            layout_fragment(record, &layout, &page);
        output_buffer(&page);
    }
    input_close(input);
    return cli_status();
}
