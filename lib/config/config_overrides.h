/* What the nvx.conf of a running nvx-receive has fixed, for programs that it did not tell. */
#ifndef NVX_CONFIG_CONFIG_OVERRIDES_H
#define NVX_CONFIG_CONFIG_OVERRIDES_H

#include "config/choices.h"

/*
 * An object that may have "position" and, under a port's name, an object with "stations",
 * "subjects" and "range". All are text, as the options of nvx-filter take it.
 */
bool config_overrides_publish(struct state *state, const json_t *fixed);

/* For choices_in_force. They overrule nothing while no nvx-receive runs. */
struct choices config_overrides_choices(struct state *state, enum mask_port port);

/* NaN if there is none. */
struct position config_overrides_position(struct state *state);

#endif
