/*
 * Beneath port/port.h: the thread that works a port's wire for every program that uses it.
 *
 * Members talk to it in packets over a local socket. The first byte of each says what it is. A
 * member sends one group in each lane, and keeps it until the hub says that it has left.
 */
#ifndef NVX_PORT_PORT_MUX_H
#define NVX_PORT_PORT_MUX_H

#include "port/port.h"

enum {
    /* Below these, a lane: with a group to the hub, and alone in answer. */
    PACKET_RECEIVED = PORT_PRIORITIES, /* sentences, each with a NUL */
    PACKET_NEW_PEER,
    PACKET_MAX_SIZE = 2 + PORT_MAX_GROUP_SIZE,
};

struct port_mux;

/*
 * Takes both descriptors over. Other members come through the listener, which may be -1. The hub
 * ends when its first member hangs up; then call port_mux_finish.
 */
struct port_mux *port_mux_start(const struct port_name *name, int first_client, int listener);
void port_mux_finish(struct port_mux *mux);

/* Whether the other end of a local socket belongs to this user. */
bool port_mux_trusts(int fd);

#endif
