/* One descriptor of a port: a serial line or a socket, and the record of its recent failures. */
#ifndef NVX_PORT_ENDPOINT_H
#define NVX_PORT_ENDPOINT_H

#include "bridge/sentence.h"
#include "port/port_name.h"

#include <sys/socket.h>

enum endpoint_role {
    ENDPOINT_CLOSED,
    ENDPOINT_CONNECTING,
    ENDPOINT_ACCEPTING,
    ENDPOINT_STREAM,
    ENDPOINT_DATAGRAMS
};

/* Start with {name}. A call that fails closes the endpoint, and keeps the cause. */
struct endpoint {
    const struct port_name *name;
    struct endpoint_health {
        int failures;     /* since it was last stable */
        double stable_at; /* while it is open: from when it counts as working */
        char cause[128];
    } health;
    enum endpoint_role role;
    int fd;
    bool half_closed; /* a TCP client that sends no more, but may still want an answer */
    struct sentence_scanner scanner;
    struct buffer json_line, unsent;
};

struct datagram_peer {
    struct sockaddr_storage address;
    socklen_t length; /* 0 if there is none */
};

/* The first opens the port itself, and the second an address on which the port listens. */
void endpoint_open(struct endpoint *endpoint);
void endpoint_listen(struct endpoint *endpoint, const struct net_address *address);

/* Takes ownership of a socket that is open already. */
void endpoint_adopt(struct endpoint *endpoint, int fd, enum endpoint_role role);

/* Call it when a connecting socket has become writable. */
void endpoint_finish_connecting(struct endpoint *endpoint);

void endpoint_close(struct endpoint *endpoint);

/* Each reads once, and appends each valid sentence, or each line for Signal K, with a NUL. */
void endpoint_read_stream(struct endpoint *endpoint, struct buffer *received);
struct datagram_peer endpoint_read_datagram(struct endpoint *endpoint, struct buffer *received);

/* Writes as much of "unsent" as the kernel accepts. */
void endpoint_flush(struct endpoint *endpoint);

/* Without a peer, it sends to the connected address. A peer that cannot be reached is cleared. */
bool endpoint_send_datagram(struct endpoint *endpoint, struct datagram_peer *to, const char *bytes,
                            size_t length);

/* After a write: closes a half-closed client if its reply shows that it has really gone. */
void endpoint_probe(struct endpoint *endpoint, int wait_ms);

/* Whether it is a stream, and neither we nor the kernel hold any of its data. */
bool endpoint_is_drained(const struct endpoint *endpoint);

/* Forgets the failures once the endpoint has stayed open. */
void endpoint_update_health(struct endpoint *endpoint);

/* Why it does not work; "" if it works; NULL if that is not known yet. */
const char *endpoint_fault(const struct endpoint *endpoint);

#endif
