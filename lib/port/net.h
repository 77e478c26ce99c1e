/* IPv4 and IPv6 sockets that never block. */
#ifndef NVX_PORT_NET_H
#define NVX_PORT_NET_H

#include <stdbool.h>

#define NET_NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._"

struct net_address {
    char host[256];
    int port;
};

/* HOST:PORT, [IPV6]:PORT, or PORT alone, which means loopback. */
bool net_parse_address(const char *text, struct net_address *address);

/*
 * The type is SOCK_STREAM or SOCK_DGRAM. Each returns a descriptor, or -1 with the cause in *why.
 * Looking up a name may wait. The interface is the IPv4 address of the card on which multicast
 * leaves or is joined; NULL or "" leaves that to the routing table.
 */

/* A TCP connection is made in the background: when the socket is writable, ask net_error. */
int net_connect(const struct net_address *address, int type, const char *interface,
                const char **why);

/* Joins the group, if the address is one. Port 0 takes a free port: see net_local_port. */
int net_listen(const struct net_address *address, int type, const char *interface,
               const char **why);

/* Like net_listen for UDP, but other programs that allow it can listen on the same port. */
int net_listen_shared(const struct net_address *address, const char *interface, const char **why);

/*
 * A UDP socket that is bound to one IPv4 address receives no broadcasts. This opens a second one on
 * the same port, for those that arrive at the network interface with that address. -1 if there is
 * no such interface.
 */
enum net_broadcast { NET_SUBNET_BROADCAST, NET_LIMITED_BROADCAST, NET_BROADCASTS };
int net_listen_broadcast(int unicast_fd, enum net_broadcast kind);

int net_accept(int listener); /* -1 if nobody waits */
int net_error(int fd);        /* an errno, or 0 */
int net_local_port(int fd);

#endif
