/*
 * The port multiplexer: a thread that owns the transport and serves every program that uses it.
 *
 * Clients exchange packets with it over a local socket. The first byte gives the packet's type. A
 * client submits one group for each priority, and keeps it until the multiplexer acknowledges it.
 */
#ifndef NVX_PORT_PORT_MUX_H
#define NVX_PORT_PORT_MUX_H

#include "port/port.h"

enum {
    /* Lower values are priorities: a group from a client, or its acknowledgement. */
    PACKET_RECEIVED = PORT_PRIORITIES, /* sentences, each with a NUL */
    PACKET_NEW_PEER,
    PACKET_STATUS, /* the text of the fault, which is empty if the port works */
    PACKET_MAX_SIZE = 2 + PORT_MAX_GROUP_SIZE,
};

struct port_mux;

/*
 * Takes ownership of both descriptors. Other clients connect to the listener, which may be -1. The
 * thread exits when the first client disconnects; then call port_mux_finish.
 */
struct port_mux *port_mux_start(const struct port_name *name, int first_client, int listener);
void port_mux_finish(struct port_mux *mux);

/* Whether the other end of a local socket belongs to this user. */
bool port_mux_trusts(int fd);

#endif
