/*
 * Beneath port/port_mux.h: the serial line or sockets of a port. What fails is told once and tried
 * again each second. Nothing here waits long, but for the look-up of a host's name.
 */
#ifndef NVX_PORT_TRANSPORT_H
#define NVX_PORT_TRANSPORT_H

#include "port/port_name.h"

#include <poll.h>

enum { WIRE_MAX_FDS = 16 };

struct wire;

struct wire *wire_open(const struct port_name *name);
void wire_close(struct wire *wire);

/* Fills in WIRE_MAX_FDS entries, and returns how many seconds the poll may last. */
double wire_watch(const struct wire *wire, struct pollfd *fds);

/*
 * After the poll: adds to heard each good sentence that has come, with a NUL. True if a peer has
 * newly come.
 */
bool wire_serve(struct wire *wire, const struct pollfd *fds, struct buffer *heard);

bool wire_has_peer(const struct wire *wire);

/* Whether there are peers, and none has taken all that was sent. */
bool wire_is_blocked(const struct wire *wire);

/* Whether a sentence sent now would leave at once, and not wait in the kernel behind others. */
bool wire_is_free(const struct wire *wire);

/* False if it reached nobody. */
bool wire_send(struct wire *wire, const char *bytes, size_t length);

double wire_bytes_per_second(const struct wire *wire);

#endif
