/* The loop of nvx-receive. */
#ifndef NVX_STATION_RECEIVING_H
#define NVX_STATION_RECEIVING_H

#include "station/plan.h"

/*
 * Runs until a signal, or until every input has ended for good. A trial, as from the command line,
 * gives up on an input that has never worked. False if an input failed for good.
 */
bool receiving_run(struct plan *plan, bool trial);

#endif
