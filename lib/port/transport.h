/*
 * The endpoints of a port together: which peers it has, and how fast it may send to them. After a
 * failure an endpoint is opened again every second. Only the look-up of a host name can block.
 */
#ifndef NVX_PORT_TRANSPORT_H
#define NVX_PORT_TRANSPORT_H

#include "port/port_name.h"

#include <poll.h>

enum { TRANSPORT_MAX_FDS = 16 };

struct transport;

struct transport *transport_open(const struct port_name *name);
void transport_close(struct transport *transport);

/* Fills in TRANSPORT_MAX_FDS entries, and returns how many seconds the poll may last. */
double transport_poll_fds(const struct transport *transport, struct pollfd *fds);

/* Call after the poll. Appends each valid sentence, with a NUL. True if a peer has connected. */
bool transport_step(struct transport *transport, const struct pollfd *fds, struct buffer *received);

/* Why the port does not work; "" if it works; NULL if that is not known yet. */
const char *transport_fault(const struct transport *transport);

bool transport_has_peer(const struct transport *transport);

/* Whether there are peers, and each of them has unsent data. */
bool transport_is_blocked(const struct transport *transport);

/* Whether some peer has all that was sent: TCP has confirmed it, or it has left the serial line. */
bool transport_is_drained(const struct transport *transport);

/* Whether a sentence sent now would leave at once, and not wait in the kernel behind others. */
bool transport_is_free(const struct transport *transport);

/* False if there is no peer. */
bool transport_send(struct transport *transport, const char *bytes, size_t length);

double transport_bytes_per_second(const struct transport *transport);

#endif
