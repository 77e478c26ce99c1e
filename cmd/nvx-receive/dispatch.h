/* Routes the receivers' records through nvx-merge, and then to every output. */
#ifndef NVX_RECEIVE_DISPATCH_H
#define NVX_RECEIVE_DISPATCH_H

#include "live/plan.h"
#include "process/event_loop.h"

#include <jansson.h>

struct dispatch;

struct dispatch *dispatch_open(struct plan *plan, double timeout_s);

/* Kills the remaining pipelines, and reports the messages that were not delivered. */
void dispatch_close(struct dispatch *dispatch);

/* Any record from a receiver. */
void dispatch_add(struct dispatch *dispatch, json_t *record);

/* Set closing when the inputs have ended. False once the queues are empty and all has exited. */
bool dispatch_step(struct dispatch *dispatch, struct event_loop *loop, bool closing);

/* Whether the reader of standard output has exited, as head(1) does. */
bool dispatch_stdout_closed(const struct dispatch *dispatch);

#endif
