/* The loop of nvx-receive. */
#ifndef NVX_RECEIVE_LOOP_H
#define NVX_RECEIVE_LOOP_H

#include "live/plan.h"

/*
 * Runs until a signal, or until every input has ended for good. A trial, as from the command line,
 * gives up on an input that has never worked. False if an input failed for good.
 */
bool receive_run(struct plan *plan, bool interactive);

#endif
