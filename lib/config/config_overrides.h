/*
 * The position and choices that nvx.conf sets, which override those that are saved.
 *
 * They are a JSON object. It may have "position", "navarea" and, under the name of a section, an
 * object with that section's choices. Each value is text, as the option of the same name takes it.
 */
#ifndef NVX_CONFIG_CONFIG_OVERRIDES_H
#define NVX_CONFIG_CONFIG_OVERRIDES_H

#include "config/config.h"
#include "db/state.h"

/* A new object. The sections of the ports have their names in masks_port_names. */
json_t *config_overrides_of(const struct config *config);

/* For nvx-receive: tells the other programs what it runs with. */
bool config_overrides_publish(struct state *state, const struct config *config);

/*
 * Those of the nvx-receive that runs on this folder, or else those of the file that state_resolve
 * read. A new reference, or NULL.
 */
json_t *config_overrides_in_force(struct state *state);

/* Which of the two that is, in words. */
const char *config_overrides_source(struct state *state);

#endif
