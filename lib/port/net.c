#include "port/net.h"

#include "base/number.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool net_parse_address(const char *text, struct net_address *address)
{
    const char *colon = strrchr(text, ':');
    const char *host = colon ? text : "127.0.0.1";
    size_t length = colon ? (size_t)(colon - text) : strlen(host);
    if (length >= 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    }
    long long port;
    if (length == 0 || length >= sizeof address->host ||
        !number_parse_integer(colon ? colon + 1 : text, &port) || port < 0 || port > 65535)
        return false;
    snprintf(address->host, sizeof address->host, "%.*s", (int)length, host);
    address->port = (int)port;
    return true;
}

static bool set_option(int fd, int level, int option, int value)
{
    return setsockopt(fd, level, option, &value, sizeof value) == 0;
}

/* Send short lines at once, and detect a dead peer within a minute. */
static void tune_stream(int fd)
{
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 30);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, 10);
    set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, 3);
    set_option(fd, IPPROTO_TCP, TCP_SYNCNT, 2);
    set_option(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, 60000);
}

/* Does nothing unless the address is a multicast group. */
static bool use_group(int fd, const struct addrinfo *place, int option, const char *interface)
{
    if (place->ai_family != AF_INET)
        return true;
    struct ip_mreq request = {((const struct sockaddr_in *)place->ai_addr)->sin_addr, {0}};
    if (!IN_MULTICAST(ntohl(request.imr_multiaddr.s_addr)))
        return true;
    errno = EADDRNOTAVAIL;
    if (interface && *interface && inet_pton(AF_INET, interface, &request.imr_interface) != 1)
        return false;
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) &&
           setsockopt(fd, IPPROTO_IP, option, &request, sizeof request) == 0;
}

static bool start_connecting(int fd, const struct addrinfo *place, const char *interface)
{
    if (place->ai_socktype == SOCK_STREAM)
        tune_stream(fd);
    else if (!set_option(fd, SOL_SOCKET, SO_BROADCAST, 1) ||
             !use_group(fd, place, IP_MULTICAST_IF, interface))
        return false;
    return connect(fd, place->ai_addr, place->ai_addrlen) == 0 || errno == EINPROGRESS;
}

static bool start_listening(int fd, const struct addrinfo *place, const char *interface)
{
    if (place->ai_socktype == SOCK_DGRAM)
        return use_group(fd, place, IP_ADD_MEMBERSHIP, interface) &&
               bind(fd, place->ai_addr, place->ai_addrlen) == 0;
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) &&
           bind(fd, place->ai_addr, place->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0;
}

/* With SO_REUSEADDR, port 0 could be given a port that is in use, so then it is set afterwards. */
static bool start_sharing(int fd, const struct addrinfo *place, const char *interface)
{
    bool any_port = ((const struct sockaddr_in *)place->ai_addr)->sin_port == 0;
    return set_option(fd, SOL_SOCKET, SO_REUSEADDR, !any_port) &&
           start_listening(fd, place, interface) && set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
}

/* Prefers IPv4, because few instruments listen on IPv6. */
static const struct addrinfo *choose(const struct addrinfo *places)
{
    for (const struct addrinfo *place = places; place; place = place->ai_next)
        if (place->ai_family == AF_INET)
            return place;
    return places;
}

static int open_socket(const struct net_address *address, int type, const char *interface,
                       bool (*start)(int, const struct addrinfo *, const char *), const char **why)
{
    char port[16];
    struct addrinfo hints = {.ai_socktype = type, .ai_flags = AI_NUMERICSERV}, *places;
    snprintf(port, sizeof port, "%d", address->port);
    int failure = getaddrinfo(address->host, port, &hints, &places);
    if (failure != 0 || !places) {
        *why = gai_strerror(failure);
        return -1;
    }
    const struct addrinfo *place = choose(places);
    int fd = socket(place->ai_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || !start(fd, place, interface)) {
        *why = strerror(errno);
        if (fd >= 0)
            close(fd);
        fd = -1;
    }
    freeaddrinfo(places);
    return fd;
}

int net_connect(const struct net_address *address, int type, const char *interface,
                const char **why)
{
    return open_socket(address, type, interface, start_connecting, why);
}

int net_listen(const struct net_address *address, int type, const char *interface, const char **why)
{
    return open_socket(address, type, interface, start_listening, why);
}

int net_listen_shared(const struct net_address *address, const char *interface, const char **why)
{
    return open_socket(address, SOCK_DGRAM, interface, start_sharing, why);
}

static in_addr_t ipv4_of(const struct sockaddr *address)
{
    return address && address->sa_family == AF_INET
               ? ((const struct sockaddr_in *)address)->sin_addr.s_addr
               : INADDR_NONE;
}

static int bind_to_interface(const struct sockaddr_in *address, const char *label)
{
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    socklen_t length = (socklen_t)strcspn(label, ":"); /* eth0:1 is an address of eth0 */
    if (fd < 0 || (set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1) &&
                   setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, label, length) == 0 &&
                   bind(fd, (const struct sockaddr *)address, sizeof *address) == 0))
        return fd;
    close(fd);
    return -1;
}

int net_listen_broadcast(int unicast_fd, enum net_broadcast kind)
{
    struct sockaddr_in address = {0};
    struct ifaddrs *interfaces;
    if (getsockname(unicast_fd, (struct sockaddr *)&address, &(socklen_t){sizeof address}) != 0 ||
        address.sin_family != AF_INET || getifaddrs(&interfaces) != 0)
        return -1;
    const struct ifaddrs *own = interfaces;
    while (own && ipv4_of(own->ifa_addr) != address.sin_addr.s_addr)
        own = own->ifa_next;
    in_addr_t host_bits = own ? ~ipv4_of(own->ifa_netmask) : 0;
    address.sin_addr.s_addr |= kind == NET_SUBNET_BROADCAST ? host_bits : INADDR_BROADCAST;
    int fd = host_bits ? bind_to_interface(&address, own->ifa_name) : -1;
    freeifaddrs(interfaces);
    return fd;
}

int net_accept(int listener)
{
    int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd >= 0)
        tune_stream(fd);
    return fd;
}

int net_error(int fd)
{
    int error = 0;
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error}) == 0 ? error
                                                                                         : errno;
}

int net_local_port(int fd)
{
    /* The port is at the same offset in IPv4 and IPv6 addresses. */
    struct sockaddr_in6 address = {0};
    getsockname(fd, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    return ntohs(address.sin6_port);
}
