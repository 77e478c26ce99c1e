#include "port/transport.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "port/endpoint.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    NETWORK_BYTES_PER_S = 100000, /* so that a replay does not overrun a UDP listener */
    PROBE_MS = 20,
};
static const double RETRY_S = 1, BLOCKED_FAULT_S = 10;
/* The next sentence is written this long before the line is free. */
static const double LEAD_S = 0.05;

struct transport {
    const struct port_name *name;
    /*
     * The first is the port itself. Then come the TCP clients, or those of listen= and after them
     * the broadcast sockets.
     */
    struct endpoint endpoints[TRANSPORT_MAX_FDS];
    int own_endpoints; /* those that are opened again when they fail */
    double unblocked_at, retry_at, busy_until;
    bool new_peer;
    struct datagram_peer last_sender; /* udp-listen: answers the last to send a good sentence */
};

struct transport *transport_open(const struct port_name *name)
{
    struct transport *transport = cli_allocated(calloc(1, sizeof *transport));
    transport->name = name;
    transport->own_endpoints = name->listen_count + (name->kind != PORT_UDP_LISTEN);
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++)
        transport->endpoints[i].name = name;
    transport->unblocked_at = clock_monotonic();
    return transport;
}

void transport_close(struct transport *transport)
{
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++)
        endpoint_close(&transport->endpoints[i]);
    free(transport);
}

static void open_broadcasts(struct transport *transport, int listen_index, int unicast_fd)
{
    struct endpoint *first =
        &transport->endpoints[transport->own_endpoints + listen_index * NET_BROADCASTS];
    for (int kind = 0; kind < NET_BROADCASTS; kind++) {
        int fd = net_listen_broadcast(unicast_fd, kind);
        if (fd >= 0)
            endpoint_adopt(&first[kind], fd, ENDPOINT_DATAGRAMS);
    }
}

static void open_endpoint(struct transport *transport, int index)
{
    struct endpoint *endpoint = &transport->endpoints[index];
    int listen_index = index - (transport->name->kind != PORT_UDP_LISTEN);
    if (listen_index < 0)
        endpoint_open(endpoint);
    else
        endpoint_listen(endpoint, &transport->name->listens[listen_index]);
    if (endpoint->role == ENDPOINT_CLOSED || endpoint->role == ENDPOINT_CONNECTING)
        return;
    if (listen_index >= 0)
        open_broadcasts(transport, listen_index, endpoint->fd);
    transport->new_peer = true;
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
    endpoint_adopt(place, fd, ENDPOINT_STREAM);
    transport->new_peer = true;
}

/* A GPS receiver that broadcasts does not listen, so messages that we sent to it would be lost. */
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
    size_t before = received->length;
    struct datagram_peer sender = endpoint_read_datagram(endpoint, received);
    if (transport->name->kind == PORT_UDP_LISTEN && received->length > before &&
        wants_answers(transport, endpoint, received->bytes + before)) {
        transport->new_peer |= transport->last_sender.length == 0;
        transport->last_sender = sender;
    }
}

static void serve_endpoint(struct transport *transport, struct endpoint *endpoint, int events,
                           struct buffer *received)
{
    if (endpoint->role == ENDPOINT_ACCEPTING) {
        accept_client(transport, endpoint->fd);
    } else if (endpoint->role == ENDPOINT_DATAGRAMS) {
        read_datagram(transport, endpoint, received);
    } else if (endpoint->role == ENDPOINT_CONNECTING) {
        endpoint_finish_connecting(endpoint);
        transport->new_peer |= endpoint->role == ENDPOINT_STREAM;
    } else if (endpoint->role == ENDPOINT_STREAM) {
        if (events & ~POLLOUT)
            endpoint_read_stream(endpoint, received);
        if (endpoint->unsent.length > 0)
            endpoint_flush(endpoint);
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
    for (int i = 0; i < transport->own_endpoints; i++)
        endpoint_update_health(&transport->endpoints[i]);
    if (!transport_is_blocked(transport))
        transport->unblocked_at = clock_monotonic();
}

const char *transport_fault(const struct transport *transport)
{
    bool known = true;
    for (int i = 0; i < transport->own_endpoints; i++) {
        const char *fault = endpoint_fault(&transport->endpoints[i]);
        if (fault && *fault)
            return fault;
        known &= fault != NULL;
    }
    if (transport_is_blocked(transport) &&
        clock_monotonic() > transport->unblocked_at + BLOCKED_FAULT_S)
        return "the other end accepts no data";
    return known ? "" : NULL;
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
        return transport->name->kind == PORT_UDP || transport->last_sender.length > 0;
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++)
        if (transport->endpoints[i].role == ENDPOINT_STREAM &&
            transport->endpoints[i].unsent.length <= unsent)
            return true;
    return false;
}

bool transport_has_peer(const struct transport *transport)
{
    return has_peer_within(transport, SIZE_MAX);
}

bool transport_is_blocked(const struct transport *transport)
{
    return transport_has_peer(transport) && !has_peer_within(transport, 0);
}

bool transport_is_drained(const struct transport *transport)
{
    /* A server that has just closed a connection may confirm our data, and close this one too. */
    if (transport->name->kind == PORT_TCP && transport->endpoints[0].health.failures > 0)
        return false;
    if (transport->endpoints[0].role == ENDPOINT_DATAGRAMS)
        return transport_has_peer(transport);
    for (int i = 0; i < TRANSPORT_MAX_FDS; i++)
        if (endpoint_is_drained(&transport->endpoints[i]))
            return true;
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

bool transport_send(struct transport *transport, const char *bytes, size_t length)
{
    double now = clock_monotonic();
    bool after_pause = now > transport->busy_until + 2 * LEAD_S;
    transport->busy_until =
        MAX(transport->busy_until, now) + (double)length / transport_bytes_per_second(transport);
    if (transport->endpoints[0].role == ENDPOINT_DATAGRAMS)
        return endpoint_send_datagram(transport->endpoints, &transport->last_sender, bytes, length);
    for (struct endpoint *endpoint = transport->endpoints;
         endpoint < transport->endpoints + TRANSPORT_MAX_FDS; endpoint++) {
        if (endpoint->role == ENDPOINT_STREAM) {
            buffer_add(&endpoint->unsent, bytes, length);
            endpoint_flush(endpoint);
        }
        endpoint_probe(endpoint, after_pause ? PROBE_MS : 0);
    }
    return transport_has_peer(transport);
}
