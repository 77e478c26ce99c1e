/* Where the receiver is: by the options, by what was saved, or by the bridge. */
#ifndef NVX_CONFIG_OWN_POSITION_H
#define NVX_CONFIG_OWN_POSITION_H

#include "db/state.h"
#include "message/sender.h"

/* What is given overrules the state. The bridge's position grows doubtful, and then unknown. */
struct own_position own_position_now(struct state *state, struct own_position given);

/* For a receiver that has no bridge. What is unknown is forgotten. */
void own_position_save(struct state *state, struct position position);
void own_navarea_save(struct state *state, int navarea);

/* As it was saved, or NaN. The age is infinite if the clocks cannot tell it. */
struct position own_position_saved(struct state *state, double *age_s);

/* The arguments of --position and --navarea; "none" gives what is unknown. Or wrong usage. */
struct position own_position_option(void);
int own_navarea_option(void);

#endif
