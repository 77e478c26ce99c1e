/*
 * A bridge port: sentences to and from a serial line or socket. See nvx-bridge(5).
 *
 * Programs of one user that use the same device or address share it, whatever they call it. The
 * first runs the multiplexer (port/port_mux.h), and when it exits another takes over. Only standard
 * output can block.
 */
#ifndef NVX_PORT_PORT_H
#define NVX_PORT_PORT_H

#include "bridge/sentence.h"
#include "port/port_name.h"

enum port_priority {
    PORT_URGENT,   /* sent first; dropped when there is no peer */
    PORT_MESSAGES, /* waits for a peer */
    PORT_PRIORITIES
};

enum { PORT_MAX_GROUP_SIZE = 999 * SENTENCE_MAX_LENGTH, PORT_FAULT_SIZE = 128 };

struct port;

/* A port that is absent is opened when it appears. */
struct port *port_open(const struct port_name *name);
void port_close(struct port *port);

/*
 * For a poll loop: watch port_fd, which changes and may be -1, for input. At least once a second,
 * and whenever it is readable, call port_step and then port_take until it is false.
 */
int port_fd(const struct port *port);
void port_step(struct port *port);
bool port_take(struct port *port, struct sentence *sentence);

/* In place of port_take, for a Signal K port. NULL if there is no line. */
const char *port_take_line(struct port *port);

/* Why the port does not work; "" if it works; NULL for the first seconds, until that is known. */
const char *port_fault(const struct port *port);

/* Whether a peer has connected since the last call. */
bool port_take_new_peer(struct port *port);

/* Whether every group of this priority has been sent. */
bool port_is_free(const struct port *port, enum port_priority priority);
size_t port_backlog(const struct port *port, enum port_priority priority); /* in bytes */

/*
 * Queues a group, if it is not empty, and frees it. The queue is short and drops what does not fit,
 * so a peer that floods us with queries gets fewer answers and uses no more memory.
 */
void port_send(struct port *port, enum port_priority priority, struct buffer *group);

#endif
