/* The loop of nvx-filter. */
#ifndef NVX_SERVICE_FILTERING_H
#define NVX_SERVICE_FILTERING_H

#include "host/intake.h"
#include "service/choices.h"

/* Runs to the end of the input. With explain, it says why it drops each message. */
void filtering_run(struct intake *intake, struct state *state, const struct choices *choices,
                   bool explain);

#endif
