/*
 * Sentences to and from the bridge. See nvx-bridge(5).
 *
 * Programs of one user that name the same port share it. The first works it for all
 * (port/port_mux.h), and when that one ends another takes over. Only standard output ever makes a
 * caller wait.
 */
#ifndef NVX_PORT_PORT_H
#define NVX_PORT_PORT_H

#include "bridge/sentence.h"
#include "port/port_name.h"

enum port_priority {
    PORT_URGENT,   /* goes first; dropped when nobody is there */
    PORT_MESSAGES, /* waits for a peer */
    PORT_PRIORITIES
};

enum { PORT_MAX_GROUP_SIZE = 999 * SENTENCE_MAX_LENGTH };

struct port;

/* A port that is absent is no failure: it is picked up when it comes. */
struct port *port_open(const struct port_name *name);
void port_close(struct port *port);

/*
 * For a poll loop: watch port_fd, which changes and may be -1, for input. At least once a second,
 * and whenever it is readable, call port_step and then port_take until it is false.
 */
int port_fd(const struct port *port);
void port_step(struct port *port);
bool port_take(struct port *port, struct sentence *sentence);

/* Whether a peer has come since the last call. */
bool port_take_new_peer(struct port *port);

/* Whether all that was sent in this lane has left. */
bool port_is_free(const struct port *port, enum port_priority lane);
size_t port_backlog(const struct port *port, enum port_priority lane); /* in bytes */

/*
 * Sends a group, if it is not empty, and frees it. Only a few wait in a lane that is not free, and
 * the rest are dropped: so a peer that asks without end gets fewer answers, and grows no memory.
 */
void port_send(struct port *port, enum port_priority lane, struct buffer *group);

#endif
