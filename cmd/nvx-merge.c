/* Joins damaged copies of one message. */
#include "cli/options.h"
#include "cli/records.h"
#include "merge/merger.h"

#include <unistd.h>

static const struct cli_program program = {
    "nvx-merge",
    "[FILE...]",
    "Corrects each copy of a message with the help of its earlier copies.",
    (const struct cli_option[]){{0}},
};

int main(int argc, char **argv)
{
    cli_next(&program, argc, argv);
    struct input *input = input_open(argc - optind, argv + optind);
    struct merger *merger = cli_allocated(merger_create());
    struct message message;
    for (json_t *record; (record = records_next(input, &message)); json_decref(record)) {
        if (message.record)
            merger_add(merger, &message);
        records_write(record);
    }
    merger_destroy(merger);
    input_close(input);
    return cli_status();
}
