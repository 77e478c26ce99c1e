/* Supervises the receiver pipelines, and passes their records to a callback. */
#ifndef NVX_LIVE_INPUTS_H
#define NVX_LIVE_INPUTS_H

#include "live/plan.h"
#include "process/event_loop.h"

#include <jansson.h>

struct inputs_options {
    double timeout_s;
    bool gives_up; /* do not restart an input that has never worked */
    bool quiet;    /* as for a supervisor */
    /* The record is borrowed. When a receiver exits, a status record with a fault is passed. */
    void (*take)(void *context, const struct plan_input *input, json_t *record);
    void *context;
};

struct inputs;

struct inputs *inputs_open(struct plan *plan, const struct inputs_options *options);

/* Kills the remaining pipelines. False if an input failed and was not restarted. */
bool inputs_close(struct inputs *all);

/* Set stopping to have the receivers flush and exit. False once none will run again. */
bool inputs_step(struct inputs *all, struct event_loop *loop, bool stopping);

#endif
