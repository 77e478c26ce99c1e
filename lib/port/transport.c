#include "port/transport.h"

#include "bridge/sentence.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "port/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NETWORK_BYTES_PER_S = 100000, /* so that a replay does not overrun a UDP listener */
    PROBE_MS = 20,
    MAX_UNSENT = 1 << 18, /* how far one TCP client may fall behind the others */
};
static const double retry_s = 1, lead_s = 0.05;

/* One descriptor. The first is the port's own place; then come listen= or the TCP clients. */
struct end {
    enum { END_CLOSED, END_CONNECTING, END_ACCEPTING, END_STREAM, END_DATAGRAMS } role;
    int fd;
    bool complained, mute;
    struct sentence_scanner scanner;
    struct buffer unsent;
};

struct wire {
    const struct port_name *name;
    struct end ends[WIRE_MAX_FDS];
    int own_ends; /* those that are opened again when they fail */
    double retry_at, busy_until;
    bool arrival;

    struct sockaddr_storage asker; /* udp-listen: answers the last to send a good sentence */
    socklen_t asker_length;
};

struct wire *wire_open(const struct port_name *name)
{
    struct wire *wire = cli_allocated(calloc(1, sizeof *wire));
    wire->name = name;
    wire->own_ends = name->listen_count + (name->kind != PORT_UDP_LISTEN);
    return wire;
}

static void close_end(struct end *end)
{
    if (end->role != END_CLOSED)
        close(end->fd);
    buffer_free(&end->unsent);
    *end = (struct end){.complained = end->complained};
}

void wire_close(struct wire *wire)
{
    for (int i = 0; i < WIRE_MAX_FDS; i++)
        close_end(&wire->ends[i]);
    free(wire);
}

static void lose(struct wire *wire, struct end *end, const char *why)
{
    if (end - wire->ends < wire->own_ends && !end->complained) {
        cli_note("%s: %s; trying again", wire->name->place, why);
        end->complained = true;
    }
    close_end(end);
}

static void come_up(struct wire *wire, struct end *end)
{
    if (end->complained)
        cli_note("%s: in use now", wire->name->place);
    end->complained = false;
    wire->arrival = true;
}

/* The kernel's buffer is kept small, for an alert cannot overtake what is in it. */
static void begin_stream(struct wire *wire, struct end *end)
{
    setsockopt(end->fd, SOL_SOCKET, SO_SNDBUF, &(int){4096}, sizeof(int));
    end->role = END_STREAM;
    come_up(wire, end);
}

static int open_line(const struct port_name *name, const char **why)
{
    struct stat file;
    if (stat(name->place, &file) == 0 && !S_ISCHR(file.st_mode)) {
        *why = "not a serial line";
        return -1;
    }
    int fd = serial_open(name->place, O_RDWR, name->baud, SERIAL_FLOW_NONE);
    *why = strerror(errno);
    return fd;
}

static int open_listener(const struct port_name *name, const struct net_address *address, int type,
                         const char **why)
{
    int fd = net_listen(address, type, name->interface, why);
    if (fd >= 0 && address->port == 0)
        cli_note("listening on %s:%d", address->host, net_local_port(fd));
    return fd;
}

static void open_end(struct wire *wire, int index)
{
    const struct port_name *name = wire->name;
    struct end *end = &wire->ends[index];
    int listen_index = index - (name->kind != PORT_UDP_LISTEN);
    const char *why = "";
    if (listen_index >= 0)
        end->fd = open_listener(name, &name->listens[listen_index], SOCK_DGRAM, &why);
    else if (name->kind == PORT_SERIAL)
        end->fd = open_line(name, &why);
    else if (name->kind == PORT_TCP_LISTEN)
        end->fd = open_listener(name, &name->address, SOCK_STREAM, &why);
    else
        end->fd = net_connect(&name->address, name->kind == PORT_TCP ? SOCK_STREAM : SOCK_DGRAM,
                              name->interface, &why);
    if (end->fd < 0) {
        lose(wire, end, why);
        return;
    }
    end->role = name->kind == PORT_SERIAL       ? END_STREAM
                : name->kind == PORT_TCP        ? END_CONNECTING
                : name->kind == PORT_TCP_LISTEN ? END_ACCEPTING
                                                : END_DATAGRAMS;
    if (end->role != END_CONNECTING)
        come_up(wire, end);
}

/* A client that has stopped talking may be long gone, so it gives way when there is no room. */
static void accept_client(struct wire *wire, int listener)
{
    int fd = net_accept(listener);
    struct end *place = NULL;
    if (fd < 0)
        return;
    for (struct end *end = wire->ends + 1; end < wire->ends + WIRE_MAX_FDS; end++)
        if (end->role == END_CLOSED || (!place && end->mute))
            place = end;
    if (!place) {
        close(fd);
        return;
    }
    close_end(place);
    place->fd = fd;
    begin_stream(wire, place);
}

static void scan(const struct wire *wire, struct end *end, const char *bytes, size_t length,
                 struct buffer *heard)
{
    const char *source = wire->name->source;
    for (size_t i = 0; i < length; i++) {
        const char *line = sentence_scan(&end->scanner, bytes[i]);
        struct sentence sentence;
        if (line && !sentence_parse(&sentence, line) &&
            (!source[0] || !sentence.destination[0] || !strcmp(sentence.destination, source)))
            buffer_add(heard, line, strlen(line) + 1);
    }
}

static void read_stream(struct wire *wire, struct end *end, struct buffer *heard)
{
    char bytes[2048];
    ssize_t count = read(end->fd, bytes, sizeof bytes);
    if (count > 0)
        scan(wire, end, bytes, (size_t)count, heard);
    else if (count == 0 && wire->name->kind != PORT_SERIAL && !end->mute && end != wire->ends)
        end->mute = true; /* a client that has shut its own half still wants the answer */
    else if (count == 0 || (errno != EAGAIN && errno != EINTR))
        lose(wire, end, count == 0 ? "closed at the other end" : strerror(errno));
}

static void read_datagram(struct wire *wire, struct end *end, struct buffer *heard)
{
    char bytes[2048];
    struct sockaddr_storage sender;
    socklen_t sender_length = sizeof sender;
    ssize_t count =
        recvfrom(end->fd, bytes, sizeof bytes - 1, 0, (struct sockaddr *)&sender, &sender_length);
    if (count <= 0)
        return;
    size_t header = datagram_header_length(bytes, (size_t)count), before = heard->length;
    bytes[count++] = '\n';
    scan(wire, end, bytes + header, (size_t)count - header, heard);
    if (wire->name->kind == PORT_UDP_LISTEN && end == wire->ends && heard->length > before) {
        wire->arrival |= wire->asker_length == 0;
        wire->asker = sender;
        wire->asker_length = sender_length;
    }
}

static void write_stream(struct wire *wire, struct end *end)
{
    ssize_t count = write(end->fd, end->unsent.bytes, end->unsent.length);
    if (count >= 0)
        buffer_drop_front(&end->unsent, (size_t)count);
    else if (errno != EAGAIN && errno != EINTR)
        lose(wire, end, strerror(errno));
    if (end->unsent.length > MAX_UNSENT)
        lose(wire, end, "too far behind");
}

static void serve_end(struct wire *wire, struct end *end, int events, struct buffer *heard)
{
    if (end->role == END_ACCEPTING) {
        accept_client(wire, end->fd);
    } else if (end->role == END_DATAGRAMS) {
        read_datagram(wire, end, heard);
    } else if (end->role == END_CONNECTING) {
        int error = net_error(end->fd);
        if (error)
            lose(wire, end, strerror(error));
        else
            begin_stream(wire, end);
    } else if (end->role == END_STREAM) {
        if (events & ~POLLOUT)
            read_stream(wire, end, heard);
        if (end->unsent.length > 0)
            write_stream(wire, end);
    }
}

double wire_watch(const struct wire *wire, struct pollfd *fds)
{
    double now = clock_monotonic(), wait = retry_s;
    for (int i = 0; i < WIRE_MAX_FDS; i++) {
        const struct end *end = &wire->ends[i];
        bool writing = end->role == END_CONNECTING || end->unsent.length > 0;
        fds[i] = (struct pollfd){.fd = end->role == END_CLOSED ? -1 : end->fd,
                                 .events = (end->mute ? 0 : POLLIN) | (writing ? POLLOUT : 0)};
        if (end->role == END_CLOSED && i < wire->own_ends)
            wait = MAX(0, wire->retry_at - now);
    }
    return wire->busy_until > now ? CLAMP(wire->busy_until - lead_s - now, 0.005, MAX(wait, 0.005))
                                  : wait;
}

bool wire_serve(struct wire *wire, const struct pollfd *fds, struct buffer *heard)
{
    /* The listener comes last, as it may put a new client in an old one's place. */
    for (int i = WIRE_MAX_FDS - 1; i >= 0; i--)
        if (fds[i].revents)
            serve_end(wire, &wire->ends[i], fds[i].revents, heard);
    if (clock_monotonic() >= wire->retry_at) {
        for (int i = 0; i < wire->own_ends; i++)
            if (wire->ends[i].role == END_CLOSED)
                open_end(wire, i);
        wire->retry_at = clock_monotonic() + retry_s;
    }
    bool arrival = wire->arrival && wire_has_peer(wire);
    wire->arrival = false;
    return arrival;
}

static bool has_peer_within(const struct wire *wire, size_t unsent)
{
    if (wire->ends[0].role == END_DATAGRAMS)
        return wire->name->kind == PORT_UDP || wire->asker_length > 0;
    for (int i = 0; i < WIRE_MAX_FDS; i++)
        if (wire->ends[i].role == END_STREAM && wire->ends[i].unsent.length <= unsent)
            return true;
    return false;
}

bool wire_has_peer(const struct wire *wire)
{
    return has_peer_within(wire, MAX_UNSENT);
}

bool wire_is_blocked(const struct wire *wire)
{
    return wire_has_peer(wire) && !has_peer_within(wire, 0);
}

bool wire_is_free(const struct wire *wire)
{
    return clock_monotonic() >= wire->busy_until - lead_s && has_peer_within(wire, 0);
}

double wire_bytes_per_second(const struct wire *wire)
{
    return wire->name->kind == PORT_SERIAL ? wire->name->baud / 10.0 : NETWORK_BYTES_PER_S;
}

static bool send_datagram(struct wire *wire, const char *bytes, size_t length)
{
    struct end *end = &wire->ends[0];
    const struct sockaddr *to = wire->asker_length > 0 ? (struct sockaddr *)&wire->asker : NULL;
    net_error(end->fd); /* or the refusal of the last datagram would fail this one */
    if (sendto(end->fd, bytes, length, 0, to, wire->asker_length) >= 0)
        return true;
    if (to)
        wire->asker_length = 0;
    else if (errno != EAGAIN && errno != ENOBUFS && errno != ECONNREFUSED)
        lose(wire, end, strerror(errno));
    return false;
}

/* Only the answer to a write tells a client that has left from one that has stopped talking. */
static void probe(struct wire *wire, struct end *end, int wait_ms)
{
    if (poll(&(struct pollfd){.fd = end->fd}, 1, wait_ms) > 0)
        lose(wire, end, "gone");
}

bool wire_send(struct wire *wire, const char *bytes, size_t length)
{
    double now = clock_monotonic();
    bool after_pause = now > wire->busy_until + 2 * lead_s;
    wire->busy_until = MAX(wire->busy_until, now) + (double)length / wire_bytes_per_second(wire);
    if (wire->ends[0].role == END_DATAGRAMS)
        return send_datagram(wire, bytes, length);
    for (struct end *end = wire->ends; end < wire->ends + WIRE_MAX_FDS; end++) {
        if (end->role == END_STREAM) {
            buffer_add(&end->unsent, bytes, length);
            write_stream(wire, end);
        }
        if (end->mute)
            probe(wire, end, after_pause ? PROBE_MS : 0);
    }
    return wire_has_peer(wire);
}
