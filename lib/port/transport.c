#include "port/transport.h"

#include "bridge/sentence.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "port/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NETWORK_BYTES_PER_S = 100000, /* so that a replay does not overrun a UDP listener */
    PROBE_MS = 20,
    MAX_UNSENT = 1 << 18, /* how far one TCP client may fall behind the others */
};
enum { FAILURES_FOR_FAULT = 2 }; /* so that a single reconnection is not a fault */
static const double RETRY_S = 1, STABLE_S = 1, BLOCKED_FAULT_S = 10;
static const double LEAD_S =
    0.05; /* how long before the line is free the next sentence is written */

/*
 * One descriptor. The first is the port itself. Then come the TCP clients, or those of listen= and
 * after them the broadcast sockets.
 */
struct endpoint {
    enum {
        ENDPOINT_CLOSED,
        ENDPOINT_CONNECTING,
        ENDPOINT_ACCEPTING,
        ENDPOINT_STREAM,
        ENDPOINT_DATAGRAMS
    } role;
    int fd;
    bool half_closed;
    struct sentence_scanner scanner;
    struct buffer json_line, unsent;
};

/* The recent history of an endpoint that is opened again when it fails. */
struct health {
    int failures;     /* since it was last stable */
    double stable_at; /* while it is open: from when it counts as working */
    char cause[128];
};

struct transport {
    const struct port_name *name;
    struct endpoint endpoints[TRANSPORT_MAX_FDS];
    int own_endpoints;                          /* those that are opened again when they fail */
    struct health health[1 + PORT_MAX_LISTENS]; /* of those */
    double unblocked_at;
    double retry_at, busy_until;
    bool new_peer;

    struct sockaddr_storage last_sender; /* udp-listen: answers the last to send a good sentence */
    socklen_t last_sender_length;
};

struct transport *transport_open(const struct port_name *name)
{
    struct transport *transport = cli_allocated(calloc(1, sizeof *transport));
    transport->name = name;
    transport->own_endpoints = name->listen_count + (name->kind != PORT_UDP_LISTEN);
    for (int i = 0; i < transport->own_endpoints; i++)
        transport->health[i].stable_at = INFINITY;
    transport->unblocked_at = clock_monotonic();
    return transport;
}

static void close_endpoint(struct endpoint *endpoint)
{
    if (endpoint->role != ENDPOINT_CLOSED)
        close(endpoint->fd);
    buffer_free(&endpoint->json_line);
    buffer_free(&endpoint->unsent);
    *endpoint = (struct endpoint){0};
}

void transport_close(struct transport *transport)
{
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++)
        close_endpoint(&transport->endpoints[i]);
    free(transport);
}

static void fail(struct transport *transport, struct endpoint *endpoint, const char *why)
{
    if (endpoint - transport->endpoints < transport->own_endpoints) {
        struct health *health = &transport->health[endpoint - transport->endpoints];
        health->failures = MIN(health->failures + 1, FAILURES_FOR_FAULT);
        health->stable_at = INFINITY;
        snprintf(health->cause, sizeof health->cause, "%s", why);
    }
    close_endpoint(endpoint);
}

/* A busy TCP server may accept a connection and close it at once, so a connection must last. */
static void set_up(struct transport *transport, struct endpoint *endpoint)
{
    if (endpoint - transport->endpoints < transport->own_endpoints) {
        struct health *health = &transport->health[endpoint - transport->endpoints];
        bool doubtful = health->failures > 0 || transport->name->kind == PORT_TCP;
        health->stable_at = clock_monotonic() + (doubtful ? STABLE_S : 0);
    }
    transport->new_peer = true;
}

/* The kernel's buffer is kept small, because an alert cannot overtake data that is in it. */
static void begin_stream(struct transport *transport, struct endpoint *endpoint)
{
    setsockopt(endpoint->fd, SOL_SOCKET, SO_SNDBUF, &(int){4096}, sizeof(int));
    endpoint->role = ENDPOINT_STREAM;
    set_up(transport, endpoint);
}

static int open_line(const struct port_name *name, const char **why)
{
    struct stat file;
    if (stat(name->place, &file) == 0 && !S_ISCHR(file.st_mode)) {
        *why = "not a serial line";
        return -1;
    }
    int fd = serial_open(name->place, O_RDWR);
    if (fd >= 0 && serial_acquire(fd, name->baud, SERIAL_FLOW_NONE))
        return fd;
    *why = serial_error(errno);
    if (fd >= 0)
        close(fd);
    return -1;
}

static int open_listener(const struct port_name *name, const struct net_address *address, int type,
                         const char **why)
{
    int fd = type == SOCK_DGRAM ? net_listen_shared(address, name->interface, why)
                                : net_listen(address, type, NULL, why);
    if (fd >= 0 && address->port == 0)
        cli_note("listening on %s:%d", address->host, net_local_port(fd));
    return fd;
}

static void open_broadcasts(struct transport *transport, int listen_index, int unicast_fd)
{
    struct endpoint *first =
        &transport->endpoints[transport->own_endpoints + listen_index * NET_BROADCASTS];
    for (int kind = 0; kind < NET_BROADCASTS; kind++)
        if ((first[kind].fd = net_listen_broadcast(unicast_fd, kind)) >= 0)
            first[kind].role = ENDPOINT_DATAGRAMS;
}

static void open_endpoint(struct transport *transport, int index)
{
    const struct port_name *name = transport->name;
    struct endpoint *endpoint = &transport->endpoints[index];
    int listen_index = index - (name->kind != PORT_UDP_LISTEN);
    const char *why = "";
    if (listen_index >= 0)
        endpoint->fd = open_listener(name, &name->listens[listen_index], SOCK_DGRAM, &why);
    else if (name->kind == PORT_SERIAL)
        endpoint->fd = open_line(name, &why);
    else if (name->kind == PORT_TCP_LISTEN)
        endpoint->fd = open_listener(name, &name->address, SOCK_STREAM, &why);
    else
        endpoint->fd =
            net_connect(&name->address, name->kind == PORT_TCP ? SOCK_STREAM : SOCK_DGRAM,
                        name->interface, &why);
    if (endpoint->fd < 0) {
        fail(transport, endpoint, why);
        return;
    }
    endpoint->role = name->kind == PORT_SERIAL       ? ENDPOINT_STREAM
                     : name->kind == PORT_TCP        ? ENDPOINT_CONNECTING
                     : name->kind == PORT_TCP_LISTEN ? ENDPOINT_ACCEPTING
                                                     : ENDPOINT_DATAGRAMS;
    if (listen_index >= 0)
        open_broadcasts(transport, listen_index, endpoint->fd);
    if (endpoint->role != ENDPOINT_CONNECTING)
        set_up(transport, endpoint);
}

/* A half-closed client may have gone long ago, so it is replaced when the table is full. */
static void accept_client(struct transport *transport, int listener)
{
    int fd = net_accept(listener);
    struct endpoint *place = NULL;
    if (fd < 0)
        return;
    for (struct endpoint *endpoint = transport->endpoints + 1;
         endpoint < transport->endpoints + TRANSPORT_MAX_FDS; endpoint++)
        if (endpoint->role == ENDPOINT_CLOSED || (!place && endpoint->half_closed))
            place = endpoint;
    if (!place) {
        close(fd);
        return;
    }
    close_endpoint(place);
    place->fd = fd;
    begin_stream(transport, place);
}

/* A line that is too long is cut, so that it does not parse. */
static void scan_json(struct buffer *line, char byte, struct buffer *received)
{
    enum { MAX_LINE = 2048 };
    if (byte == '\n' && line->length > 0)
        buffer_add(received, line->bytes, line->length + 1);
    if (byte == '\n')
        buffer_truncate(line, 0);
    else if (byte && line->length < MAX_LINE)
        buffer_add(line, &byte, 1);
}

static void scan(const struct transport *transport, struct endpoint *endpoint, const char *bytes,
                 size_t length, struct buffer *received)
{
    const char *source = transport->name->source;
    for (size_t i = 0; i < length; i++) {
        if (transport->name->signalk) {
            scan_json(&endpoint->json_line, bytes[i], received);
            continue;
        }
        const char *line = sentence_scan(&endpoint->scanner, bytes[i]);
        struct sentence sentence;
        if (line && !sentence_parse(&sentence, line) &&
            (!source[0] || sentence_is_for(&sentence, source)))
            buffer_add(received, line, strlen(line) + 1);
    }
}

static void read_stream(struct transport *transport, struct endpoint *endpoint,
                        struct buffer *received)
{
    char bytes[2048];
    ssize_t count = read(endpoint->fd, bytes, sizeof bytes);
    if (count > 0)
        scan(transport, endpoint, bytes, (size_t)count, received);
    else if (count == 0 && transport->name->kind != PORT_SERIAL && !endpoint->half_closed &&
             endpoint != transport->endpoints)
        endpoint->half_closed = true; /* it may still want an answer */
    else if (count == 0 || (errno != EAGAIN && errno != EINTR))
        fail(transport, endpoint, count == 0 ? "closed at the other end" : strerror(errno));
}

/* A GPS receiver that broadcasts does not listen, so messages that were sent to it would be lost.
 */
static bool wants_answers(const struct transport *transport, const struct endpoint *endpoint,
                          const char *line)
{
    ptrdiff_t index = endpoint - transport->endpoints, broadcast = index - transport->own_endpoints;
    struct sentence sentence;
    if (index == 0)
        return true;
    return broadcast >= 0 && broadcast < NET_BROADCASTS && !sentence_parse(&sentence, line) &&
           (sentence.query || sentence_is(&sentence, "ACK") || sentence_is(&sentence, "ACN") ||
            sentence_is(&sentence, "NRM"));
}

static void read_datagram(struct transport *transport, struct endpoint *endpoint,
                          struct buffer *received)
{
    char bytes[2048];
    struct sockaddr_storage sender;
    socklen_t sender_length = sizeof sender;
    ssize_t count = recvfrom(endpoint->fd, bytes, sizeof bytes - 1, 0, (struct sockaddr *)&sender,
                             &sender_length);
    if (count <= 0)
        return;
    size_t header = datagram_header_length(bytes, (size_t)count), before = received->length;
    bytes[count++] = '\n';
    scan(transport, endpoint, bytes + header, (size_t)count - header, received);
    if (transport->name->kind == PORT_UDP_LISTEN && received->length > before &&
        wants_answers(transport, endpoint, received->bytes + before)) {
        transport->new_peer |= transport->last_sender_length == 0;
        transport->last_sender = sender;
        transport->last_sender_length = sender_length;
    }
}

static void write_stream(struct transport *transport, struct endpoint *endpoint)
{
    ssize_t count = write(endpoint->fd, endpoint->unsent.bytes, endpoint->unsent.length);
    if (count >= 0)
        buffer_drop_front(&endpoint->unsent, (size_t)count);
    else if (errno != EAGAIN && errno != EINTR)
        fail(transport, endpoint, strerror(errno));
    if (endpoint->unsent.length > MAX_UNSENT)
        fail(transport, endpoint, "too far behind");
}

static void serve_endpoint(struct transport *transport, struct endpoint *endpoint, int events,
                           struct buffer *received)
{
    if (endpoint->role == ENDPOINT_ACCEPTING) {
        accept_client(transport, endpoint->fd);
    } else if (endpoint->role == ENDPOINT_DATAGRAMS) {
        read_datagram(transport, endpoint, received);
    } else if (endpoint->role == ENDPOINT_CONNECTING) {
        int error = net_error(endpoint->fd);
        if (error)
            fail(transport, endpoint, strerror(error));
        else
            begin_stream(transport, endpoint);
    } else if (endpoint->role == ENDPOINT_STREAM) {
        if (events & ~POLLOUT)
            read_stream(transport, endpoint, received);
        if (endpoint->unsent.length > 0)
            write_stream(transport, endpoint);
    }
}

double transport_poll_fds(const struct transport *transport, struct pollfd *fds)
{
    double now = clock_monotonic(), wait = RETRY_S;
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++) {
        const struct endpoint *endpoint = &transport->endpoints[i];
        bool writing = endpoint->role == ENDPOINT_CONNECTING || endpoint->unsent.length > 0;
        fds[i] = (struct pollfd){.fd = endpoint->role == ENDPOINT_CLOSED ? -1 : endpoint->fd,
                                 .events = (endpoint->half_closed ? 0 : POLLIN) |
                                           (writing ? POLLOUT : 0)};
        if (endpoint->role == ENDPOINT_CLOSED && i < transport->own_endpoints)
            wait = MAX(0, transport->retry_at - now);
    }
    return transport->busy_until > now
               ? CLAMP(transport->busy_until - LEAD_S - now, 0.005, MAX(wait, 0.005))
               : wait;
}

static void update_health(struct transport *transport)
{
    double now = clock_monotonic();
    for (int i = 0; i < transport->own_endpoints; i++)
        if (now >= transport->health[i].stable_at)
            transport->health[i].failures = 0;
    if (!transport_is_blocked(transport))
        transport->unblocked_at = now;
}

const char *transport_fault(const struct transport *transport)
{
    double now = clock_monotonic();
    bool stable = true;
    for (int i = 0; i < transport->own_endpoints; i++) {
        if (transport->health[i].failures == FAILURES_FOR_FAULT)
            return transport->health[i].cause;
        stable &= now >= transport->health[i].stable_at;
    }
    if (transport_is_blocked(transport) && now > transport->unblocked_at + BLOCKED_FAULT_S)
        return "the other end accepts no data";
    return stable ? "" : NULL;
}

bool transport_step(struct transport *transport, const struct pollfd *fds, struct buffer *received)
{
    /* The listener comes last, as it may put a new client in an old one's place. */
    for (int i = TRANSPORT_MAX_FDS - 1; i >= 0; i--)
        if (fds[i].revents)
            serve_endpoint(transport, &transport->endpoints[i], fds[i].revents, received);
    if (clock_monotonic() >= transport->retry_at) {
        for (int i = 0; i < transport->own_endpoints; i++)
            if (transport->endpoints[i].role == ENDPOINT_CLOSED)
                open_endpoint(transport, i);
        transport->retry_at = clock_monotonic() + RETRY_S;
    }
    update_health(transport);
    bool new_peer = transport->new_peer && transport_has_peer(transport);
    transport->new_peer = false;
    return new_peer;
}

static bool has_peer_within(const struct transport *transport, size_t unsent)
{
    if (transport->endpoints[0].role == ENDPOINT_DATAGRAMS)
        return transport->name->kind == PORT_UDP || transport->last_sender_length > 0;
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++)
        if (transport->endpoints[i].role == ENDPOINT_STREAM &&
            transport->endpoints[i].unsent.length <= unsent)
            return true;
    return false;
}

bool transport_has_peer(const struct transport *transport)
{
    return has_peer_within(transport, MAX_UNSENT);
}

bool transport_is_blocked(const struct transport *transport)
{
    return transport_has_peer(transport) && !has_peer_within(transport, 0);
}

bool transport_is_drained(const struct transport *transport)
{
    /* A server that has just closed a connection may confirm our data, and close this one too. */
    if (transport->name->kind == PORT_TCP && transport->health[0].failures > 0)
        return false;
    if (transport->endpoints[0].role == ENDPOINT_DATAGRAMS)
        return transport_has_peer(transport);
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++) {
        const struct endpoint *endpoint = &transport->endpoints[i];
        int in_kernel = 0;
        if (endpoint->role != ENDPOINT_STREAM || endpoint->unsent.length > 0)
            continue;
        ioctl(endpoint->fd, TIOCOUTQ, &in_kernel);
        if (in_kernel == 0)
            return true;
    }
    return false;
}

bool transport_is_free(const struct transport *transport)
{
    return clock_monotonic() >= transport->busy_until - LEAD_S && has_peer_within(transport, 0);
}

double transport_bytes_per_second(const struct transport *transport)
{
    return transport->name->kind == PORT_SERIAL ? transport->name->baud / 10.0
                                                : NETWORK_BYTES_PER_S;
}

static bool send_datagram(struct transport *transport, const char *bytes, size_t length)
{
    struct endpoint *endpoint = &transport->endpoints[0];
    const struct sockaddr *to =
        transport->last_sender_length > 0 ? (struct sockaddr *)&transport->last_sender : NULL;
    net_error(endpoint->fd); /* clears a pending ECONNREFUSED, which would fail this send */
    if (sendto(endpoint->fd, bytes, length, 0, to, transport->last_sender_length) >= 0)
        return true;
    if (to)
        transport->last_sender_length = 0;
    else if (errno != EAGAIN && errno != ENOBUFS && errno != ECONNREFUSED)
        fail(transport, endpoint, strerror(errno));
    return false;
}

/* Only the reply to a write tells a closed client from a half-closed one. */
static void probe(struct transport *transport, struct endpoint *endpoint, int wait_ms)
{
    if (poll(&(struct pollfd){.fd = endpoint->fd}, 1, wait_ms) > 0)
        fail(transport, endpoint, "gone");
}

bool transport_send(struct transport *transport, const char *bytes, size_t length)
{
    double now = clock_monotonic();
    bool after_pause = now > transport->busy_until + 2 * LEAD_S;
    transport->busy_until =
        MAX(transport->busy_until, now) + (double)length / transport_bytes_per_second(transport);
    if (transport->endpoints[0].role == ENDPOINT_DATAGRAMS)
        return send_datagram(transport, bytes, length);
    for (struct endpoint *endpoint = transport->endpoints;
         endpoint < transport->endpoints + TRANSPORT_MAX_FDS; endpoint++) {
        if (endpoint->role == ENDPOINT_STREAM) {
            buffer_add(&endpoint->unsent, bytes, length);
            write_stream(transport, endpoint);
        }
        if (endpoint->half_closed)
            probe(transport, endpoint, after_pause ? PROBE_MS : 0);
    }
    return transport_has_peer(transport);
}
