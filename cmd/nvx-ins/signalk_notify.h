/* The Signal K notifications for SAR messages and faults: raises them, and clears them. */
#ifndef NVX_INS_SIGNALK_NOTIFY_H
#define NVX_INS_SIGNALK_NOTIFY_H

#include "db/state.h"
#include "message/message.h"
#include "port/port.h"

/* Start with {state, json_object()}, and free the object at the end. */
struct notifier {
    struct state *state;
    json_t *entries; /* by path: the value, whether it is unsent, and what ends it */
    double check_at, resend_at;
    bool checked;
};

/* Takes any record from the input. message->record is NULL unless it is a message. */
void notifier_take(struct notifier *notifier, json_t *record, const struct message *message);

/* For a message from the archive: clears what an earlier run may have left active for it. */
void notifier_take_stored(struct notifier *notifier, const struct message *message);

/* Follows the state, and sends what changed; all that is active, to a new peer. True if busy. */
bool notifier_step(struct notifier *notifier, struct port *port, bool new_peer);

#endif
