/* Which records raise which alerts. */
#ifndef NVX_BRIDGE_CAUSE_H
#define NVX_BRIDGE_CAUSE_H

#include "bridge/alert.h"
#include "message/message.h"

/* Subject D, or the priority of distress or urgency. */
bool cause_is_sar(const struct message *message);

/*
 * Each is false if the record has nothing to do with alerts. The cause borrows the record. A
 * status record has a cause whether it reports the fault or its end.
 */
bool cause_of_message(const struct message *message, struct alert_cause *cause);
bool cause_of_status(json_t *record, struct alert_cause *cause);

/*
 * The copies of a call in one distress attempt share an alert. False also for a copy that is no
 * better than the one that raised it.
 */
bool cause_of_call(json_t *record, const struct alerts *alerts, struct alert_cause *cause);

#endif
