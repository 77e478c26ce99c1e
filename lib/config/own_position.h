/* Where the receiver is: by the options, by what was saved, or by the bridge. */
#ifndef NVX_CONFIG_OWN_POSITION_H
#define NVX_CONFIG_OWN_POSITION_H

#include "db/state.h"
#include "message/sender.h"

/* What is given overrules the state. The bridge's position grows doubtful, and then unknown. */
struct whereabouts whereabouts_now(struct state *state, struct whereabouts given);

/* For a receiver that has no bridge. What is unknown is forgotten. */
void whereabouts_save_position(struct state *state, struct position position);
void whereabouts_save_navarea(struct state *state, int navarea);

/* As it was saved, or NaN. The age is infinite if the clocks cannot tell it. */
struct position whereabouts_saved_position(struct state *state, double *age_s);

/* The arguments of --position and --navarea; "none" gives what is unknown. Or wrong usage. */
struct position whereabouts_position_option(void);
int whereabouts_navarea_option(void);

#endif
