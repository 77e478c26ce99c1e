/* The loop of nvx-filter. */
#ifndef NVX_FILTER_FILTER_H
#define NVX_FILTER_FILTER_H

#include "cli/pipe_ack_reader.h"
#include "config/choices.h"

/* Runs to the end of the input. With explain, it says why it drops each message. */
void filter_run(struct ack_reader *ack_reader, struct state *state, const struct choices *choices,
                bool explain);

#endif
