/* Alerts in the shared state, where they outlive nvx-alert and a person can act on them. */
#ifndef NVX_DB_ALERTS_H
#define NVX_DB_ALERTS_H

#include "bridge/alert.h"
#include "db/state.h"

/* A new array of the alerts that stand, oldest first, as alert_record has them; NULL on failure. */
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

/* For nvx-alert: takes in what others have done, and saves the alerts that owe NOTIFY_STATE. */
bool alerts_sync(struct state *state, struct alerts *alerts, struct clocks now);

/* Whether an alert of this kind stands or has lately stood. */
bool alerts_has_recent(struct state *state, enum alert_kind kind);

#endif
