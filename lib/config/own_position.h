/* The receiver's position: from the options, from nvx.conf, as saved, or from the bridge. */
#ifndef NVX_CONFIG_OWN_POSITION_H
#define NVX_CONFIG_OWN_POSITION_H

#include "db/state.h"
#include "message/sender.h"

/* From the first source that has one. The bridge's position grows uncertain, and then unknown. */
struct own_position own_position_now(struct state *state);

/* The same, but only from the options and nvx.conf, which do not age. */
struct own_position own_position_fixed(struct state *state);

/* The source of own_position_now, in words. */
const char *own_position_source(struct state *state);

/* For a receiver that has no bridge. An unknown value removes the saved one. */
void own_position_save(struct state *state, struct own_position here);
void own_navarea_save(struct state *state, int navarea);

/* As it was saved, or NaN. The age is infinite if the clocks cannot tell it. */
struct position own_position_saved(struct state *state, double *age_s);

#endif
