/* Small named values that survive a power cut. A name begins with its owner: "archive.capacity". */
#ifndef NVX_DB_SETTINGS_H
#define NVX_DB_SETTINGS_H

#include "db/state.h"

/* Any JSON value, as a new reference; NULL if it is not set or cannot be read. */
json_t *settings_get(struct state *state, const char *name);
double settings_number(struct state *state, const char *name, double fallback);

/* NULL or NaN removes the setting. The caller keeps its reference. */
bool settings_set(struct state *state, const char *name, const json_t *value);
bool settings_set_number(struct state *state, const char *name, double value);

#endif
