/* Marks the archive's messages as cancelled or expired. It erases none. */
#ifndef NVX_DB_CANCELLATIONS_H
#define NVX_DB_CANCELLATIONS_H

#include "db/state.h"
#include "message/message.h"

/*
 * Makes the table "standing", in which a message's key may have "expires" and "cancelled_by".
 * Either may be NULL.
 */
bool cancellations_need(struct state *state);

/* Call it after the message's row is inserted. Messages may come in any order. */
void cancellations_apply(struct state *state, long long key, bool key_is_new,
                         const struct message *message);

#endif
