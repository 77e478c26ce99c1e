/* The loop of nvx-print --device: records go on the queue as they come, and off it when printed. */
#ifndef NVX_PRINT_LOOP_H
#define NVX_PRINT_LOOP_H

#include "cli/pipe_ack_reader.h"
#include "db/state.h"
#include "printer.h"
#include "render/layout.h"

struct print_options {
    struct printer_options printer;
    struct layout layout;
    double timeout_s; /* without progress, before it is a fault */
    bool status;      /* write faults to standard output too */
};

/* Returns when the input has ended, and all is printed or the printer has failed. */
void print_loop_run(const struct print_options *options, struct state *state,
                    struct ack_reader *ack_reader);

#endif
