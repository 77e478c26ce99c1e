/* The second half of nvx-receive: records go through nvx-merge, and then to every output. */
#ifndef NVX_RECEIVE_DISPATCH_H
#define NVX_RECEIVE_DISPATCH_H

#include "live/plan.h"
#include "process/event_loop.h"

#include <jansson.h>

struct dispatch;

struct dispatch *dispatch_open(struct plan *plan, double timeout_s);

/* Kills what still runs, and reports the messages that did not arrive. */
void dispatch_close(struct dispatch *dispatch);

/* Any record from a receiver. */
void dispatch_add(struct dispatch *dispatch, json_t *record);

/* With closing, no more will be added. False once all is delivered and every program has ended. */
bool dispatch_step(struct dispatch *dispatch, struct event_loop *loop, bool closing);

/* Whether the screen's reader has gone, as head(1) does. */
bool dispatch_stdout_closed(const struct dispatch *dispatch);

#endif
