/* The report of nvx-filter --show: the settings in force, and the source of each. */
#ifndef NVX_FILTER_SHOW_H
#define NVX_FILTER_SHOW_H

#include "config/choices.h"

/* For the frequency of the option, or else for each one that has a choice of its own. */
void show_port(struct state *state, enum mask_port port, const struct choice_request *option);

/* The state folder, the position, and what nvx.conf chooses for the outputs that are no port. */
void show_common(struct state *state);

#endif
