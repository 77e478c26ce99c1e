/* The first half of nvx-receive: keeps the receivers running, and hands on their records. */
#ifndef NVX_LIVE_INPUTS_H
#define NVX_LIVE_INPUTS_H

#include "live/plan.h"
#include "process/event_loop.h"

#include <jansson.h>

struct inputs_options {
    double timeout_s;
    bool gives_up; /* on an input that ends before it has ever worked */
    bool quiet;    /* as for a supervisor */
    /* The record is borrowed. A receiver that has ended has a status record with a fault. */
    void (*take)(void *context, const struct plan_input *input, json_t *record);
    void *context;
};

struct inputs;

struct inputs *inputs_open(struct plan *plan, const struct inputs_options *request);

/* Kills what still runs. False if an input that is not started again had failed. */
bool inputs_close(struct inputs *receivers);

/* With stopping, the receivers write out what they hold. False once all have ended for good. */
bool inputs_step(struct inputs *receivers, struct event_loop *loop, bool stopping);

#endif
