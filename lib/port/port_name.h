/* The argument of --port. See nvx-bridge(5). */
#ifndef NVX_PORT_PORT_NAME_H
#define NVX_PORT_PORT_NAME_H

#include "bridge/datagram.h"
#include "port/net.h"

enum { PORT_MAX_LISTENS = 4, PORT_TEXT_SIZE = 512 };

struct port_name {
    enum { PORT_STANDARD, PORT_SERIAL, PORT_TCP, PORT_TCP_LISTEN, PORT_UDP, PORT_UDP_LISTEN } kind;
    char place[PORT_TEXT_SIZE]; /* without the options: a serial line's path */
    int baud;
    struct net_address address;
    struct net_address listens[PORT_MAX_LISTENS]; /* for UDP */
    int listen_count;
    char interface[16];
    bool signalk;                      /* the port carries lines of JSON, not sentences */
    bool replay;                       /* send the messages in force to each new peer */
    char source[DATAGRAM_SOURCE_SIZE]; /* empty without IEC 61162-450 framing */
};

/* Returns NULL, or what is wrong. */
const char *port_name_parse(struct port_name *name, const char *text);

/*
 * A hash that is equal for two names of one device or address. For a serial line it changes when
 * the device appears or disappears.
 */
unsigned long long port_name_identity(const struct port_name *name);

/* For the option just read; a mistake ends the program as wrong usage. */
void port_name_from_option(struct port_name *name);

#endif
