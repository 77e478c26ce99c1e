/* What other programs ask of a running nvx-tune. Its radio is known by a name. */
#ifndef NVX_TUNE_TUNE_COMMANDS_H
#define NVX_TUNE_TUNE_COMMANDS_H

#include "db/state.h"

#define TUNE_SECOND_RECEIVER "second" /* the name of the second NAVTEX receiver */

/* The frequency asked for by hand, or 0; *given tells one request from the next. */
double tune_manual_khz(struct state *state, const char *name, double *given);
bool tune_set_manual(struct state *state, const char *name, double khz);

/* The last few calls that a watch receiver relayed, oldest first: a new array. */
json_t *tune_relayed_calls(struct state *state);
bool tune_relay_call(struct state *state, json_t *record);

/*
 * Takes charge of the radio until the descriptor in *fd is closed. False only if another process
 * has it: a folder that cannot hold a lock must not stop the steering.
 */
bool tune_lock_radio(struct state *state, const char *name, int *fd);

#endif
