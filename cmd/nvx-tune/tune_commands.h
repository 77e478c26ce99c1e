/* What other programs ask of a running nvx-tune. Its radio is known by a name. */
#ifndef NVX_TUNE_TUNE_COMMANDS_H
#define NVX_TUNE_TUNE_COMMANDS_H

#include "db/state.h"

#define ORDERS_SECOND "second" /* the name of the second NAVTEX receiver */

/* The frequency asked for by hand, or 0; *given tells one request from the next. */
double orders_hand(struct state *state, const char *name, double *given);
bool orders_set_hand(struct state *state, const char *name, double khz);

/* The last few calls that a watch receiver relayed, oldest first: a new array. */
json_t *orders_calls(struct state *state);
bool orders_relay_call(struct state *state, json_t *record);

/*
 * Takes charge of the radio until the descriptor in *fd is closed. False only if another process
 * has it: a folder that cannot hold a lock must not stop the steering.
 */
bool orders_take_charge(struct state *state, const char *name, int *fd);

#endif
