/* The loop of nvx-receive. */
#ifndef NVX_RECEIVE_LOOP_H
#define NVX_RECEIVE_LOOP_H

#include "live/plan.h"

/*
 * Runs until a signal, or until every input has ended and will not be restarted. An interactive run
 * does not restart an input that has never worked. False if such an input failed.
 */
bool receive_run(struct plan *plan, bool interactive);

#endif
