/* Alerts as the bridge sees them: ALR, ALF, ALC, HBT and ARC out; ACK, ACN, HBT and queries in. */
#ifndef NVX_BRIDGE_ANNUNCIATOR_H
#define NVX_BRIDGE_ANNUNCIATOR_H

#include "bridge/alert.h"
#include "bridge/sentence.h"

/* One ALR number, which represents all alerts of its kind. */
struct alarm {
    bool used, active, acknowledged;
    double changed, due;
};

struct annunciator {
    struct alerts *alerts;
    bool local_reset; /* ACK does not reset a SAR alert */
    struct alarm alarms[ALERT_KINDS];
    double list_due, heartbeat_due, bridge_alive_until;
    bool list_is_stale;
    int alf_sequence, alc_sequence, heartbeats;
};

void annunciator_init(struct annunciator *annunciator, struct alerts *alerts, struct clocks now);

/* For a new peer: makes every sentence due at once. */
void annunciator_resend_all(struct annunciator *annunciator, struct clocks now);

/* Runs the alerts' timers. */
void annunciator_tick(struct annunciator *annunciator, struct clocks now);

/* Handles a received sentence. Any direct answer is added to the group. */
void annunciator_handle(struct annunciator *annunciator, const struct sentence *sentence,
                        struct clocks now, struct buffer *answer);

/*
 * Adds the most urgent group that is due; false if none is. Call it only when the port is free, so
 * that no sentence waits in a queue and goes out of date.
 */
bool annunciator_next(struct annunciator *annunciator, struct clocks now, struct buffer *group);

/* Whether a query is one that annunciator_handle answers. */
bool annunciator_answers(const struct sentence *query);

#endif
