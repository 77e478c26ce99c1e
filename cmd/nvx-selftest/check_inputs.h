/*
 * The self-test of the inputs. The result is a new object that maps each input's label to the
 * deciding status record, or to null if the input reported nothing in time.
 */
#ifndef NVX_SELFTEST_CHECK_INPUTS_H
#define NVX_SELFTEST_CHECK_INPUTS_H

#include "db/state.h"
#include "live/plan.h"

/* Runs the receivers for this many seconds of input, and discards their messages. */
json_t *check_inputs_run(struct plan *plan, double seconds);

/* While nvx-receive is running: reads the status of its receivers from the database. */
json_t *check_inputs_follow(struct state *state, double seconds);

/* Whether the input works. Appends a description of the result. */
bool check_inputs_result(const json_t *status, struct buffer *words);

#endif
