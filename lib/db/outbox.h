/* The messages that wait for a bridge port: in memory, with a copy in the state for a restart. */
#ifndef NVX_DB_OUTBOX_H
#define NVX_DB_OUTBOX_H

#include "db/state.h"
#include "message/message.h"
#include "port/port_name.h"

enum { OUTBOX_MAX_MESSAGES = 3000, OUTBOX_MAX_BYTES = 4 << 20 };

struct outbox;

/*
 * Loads the messages that an earlier run left for this port, under any of its names. With a NULL
 * state, nothing is kept on the disk.
 */
struct outbox *outbox_open(struct state *state, const struct port_name *port);
void outbox_close(struct outbox *outbox);

/* When the outbox is full the oldest message is dropped, and SAR messages are dropped last. */
void outbox_add(struct outbox *outbox, const struct message *message);

/*
 * The next record to send, SAR first, or NULL. It is borrowed until outbox_sent, and stays in the
 * state until then.
 */
json_t *outbox_take(struct outbox *outbox);
void outbox_sent(struct outbox *outbox);

/* Writes the changes to the database. False if some waiting messages are only in memory. */
bool outbox_save(struct outbox *outbox);

/* Gives the saved messages of one port to another. */
bool outbox_move(struct state *state, const char *from, const char *to);

#endif
