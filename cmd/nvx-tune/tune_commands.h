/* Commands to a running nvx-tune, through the state. A name identifies its radio. */
#ifndef NVX_TUNE_TUNE_COMMANDS_H
#define NVX_TUNE_TUNE_COMMANDS_H

#include "db/state.h"

#define TUNE_SECOND_RECEIVER "second" /* the name of the second NAVTEX receiver */

/* The manually set frequency, or 0. *given is the time of the request. */
double tune_manual_khz(struct state *state, const char *name, double *given);
bool tune_set_manual(struct state *state, const char *name, double khz);

/* The last few calls that a watch receiver relayed, oldest first: a new array. */
json_t *tune_relayed_calls(struct state *state);
bool tune_relay_call(struct state *state, json_t *record);

/* Locks the radio until the descriptor in *fd is closed. False if another process has it. */
bool tune_lock_radio(struct state *state, const char *name, int *fd);

#endif
