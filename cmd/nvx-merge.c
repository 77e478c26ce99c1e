/* Joins damaged copies of one message. */
#include "cli/options.h"
#include "cli/pipe_ack_reader.h"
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
    struct ack_reader reader;
    ack_reader_open(&reader, argc - optind, argv + optind);
    reader.forwards = true;
    struct merger *merger = cli_allocated(merger_create());
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(&reader, &message));
         json_decref(record)) {
        if (message.record)
            merger_add(merger, &message);
        records_write(record);
    }
    merger_destroy(merger);
    ack_reader_close(&reader);
    return cli_status();
}
