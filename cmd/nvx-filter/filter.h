/* The loop of nvx-filter. */
#ifndef NVX_FILTER_FILTER_H
#define NVX_FILTER_FILTER_H

#include "cli/pipe_ack_reader.h"
#include "config/choices.h"

struct filter_options {
    enum mask_port port;
    struct choice_request choice;
    const char *memory;      /* the name under which repeats are remembered; NULL for the port's */
    bool sar_of[MASK_PORTS]; /* SAR also passes from the stations that these ports choose */
    bool all_sar;
    bool explain; /* say why each message is dropped */
};

/* Runs to the end of the input. */
void filter_run(struct ack_reader *ack_reader, struct state *state,
                const struct filter_options *options);

#endif
