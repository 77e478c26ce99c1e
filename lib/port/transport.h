/*
 * Beneath port/port_mux.h: the serial line or sockets of a port. What fails is told once and tried
 * again each second. Nothing here waits long, but for the look-up of a host's name.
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

/*
 * After the poll: adds to heard each good sentence that has come, with a NUL. True if a peer has
 * newly come.
 */
bool transport_step(struct transport *transport, const struct pollfd *fds, struct buffer *received);

bool transport_has_peer(const struct transport *transport);

/* Whether there are peers, and none has taken all that was sent. */
bool transport_is_blocked(const struct transport *transport);

/* Whether a sentence sent now would leave at once, and not wait in the kernel behind others. */
bool transport_is_free(const struct transport *transport);

/* False if it reached nobody. */
bool transport_send(struct transport *transport, const char *bytes, size_t length);

double transport_bytes_per_second(const struct transport *transport);

#endif
