/*
 * Listens to a station's inputs for the self-test. The result is a new object that has, under each
 * input's label, the status record that decides; or null for one that said nothing in time.
 */
#ifndef NVX_SELFTEST_CHECK_INPUTS_H
#define NVX_SELFTEST_CHECK_INPUTS_H

#include "db/state.h"
#include "live/plan.h"

/* Runs the receivers for so many seconds of their input. Their messages go nowhere. */
json_t *check_inputs_run(struct plan *plan, double seconds);

/* While nvx-receive has the inputs: follows their status in the state. */
json_t *check_inputs_follow(struct state *state, double seconds);

/* Whether the input works. Appends what was heard, in words. */
bool check_inputs_result(const json_t *status, struct buffer *words);

#endif
