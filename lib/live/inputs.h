/* The first half of nvx-receive: keeps the receivers running, and hands on their records. */
#ifndef NVX_LIVE_INPUTS_H
#define NVX_LIVE_INPUTS_H

#include "live/plan.h"
#include "process/event_loop.h"

#include <jansson.h>

struct reception_request {
    double patience_s;
    bool gives_up; /* on an input that ends before it has ever worked */
    bool silent;   /* as for a supervisor */
    /* The record is borrowed. A receiver that has ended has a status record with a fault. */
    void (*take)(void *context, const struct plan_input *input, json_t *record);
    void *context;
};

struct listeners;

struct listeners *reception_open(struct plan *plan, const struct reception_request *request);

/* Kills what still runs. False if an input that is not started again had failed. */
bool reception_close(struct listeners *receivers);

/* With stopping, the receivers write out what they hold. False once all have ended for good. */
bool reception_tend(struct listeners *receivers, struct turn *turn, bool stopping);

#endif
