/* Alerts in the shared state, where they outlive nvx-alert and a person can act on them. */
#ifndef NVX_DB_ALERTS_H
#define NVX_DB_ALERTS_H

#include "bridge/alert.h"
#include "db/state.h"

/* A new array of the current alerts as alert records, oldest first; NULL on failure. */
json_t *alerts_list(struct state *state);

/*
 * Both take the "key" of an alert, or 0 for all, and return how many alerts have that key: -1 on
 * failure. They work whether or not nvx-alert runs; if it does, it follows within a second.
 */
int alerts_acknowledge(struct state *state, long long key);
int alerts_silence(struct state *state, long long key);

/* A set of the kinds of warning that are switched off, with a bit for each alert_kind. */
unsigned alerts_switched_off(struct state *state, unsigned fallback);
bool alerts_switch_off(struct state *state, unsigned kinds);

/* For nvx-alert: reads other programs' changes, and saves the alerts with NOTIFY_STATE pending. */
bool alerts_sync(struct state *state, struct alerts *alerts, struct clocks now);

/* Whether there is a current or recent alert of this kind. */
bool alerts_has_recent(struct state *state, enum alert_kind kind);

#endif
