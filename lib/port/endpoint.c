#include "port/endpoint.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "port/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_UNSENT = 1 << 18,   /* how far one TCP client may fall behind the others */
    FAILURES_FOR_FAULT = 2, /* so that a single reconnection is not a fault */
    STABLE_S = 1,
};

void endpoint_close(struct endpoint *endpoint)
{
    if (endpoint->role != ENDPOINT_CLOSED)
        close(endpoint->fd);
    buffer_free(&endpoint->json_line);
    buffer_free(&endpoint->unsent);
    *endpoint = (struct endpoint){.name = endpoint->name, .health = endpoint->health};
}

static void fail(struct endpoint *endpoint, const char *why)
{
    struct endpoint_health *health = &endpoint->health;
    health->failures = MIN(health->failures + 1, FAILURES_FOR_FAULT);
    snprintf(health->cause, sizeof health->cause, "%s", why);
    endpoint_close(endpoint);
}

static bool is_stable(const struct endpoint *endpoint)
{
    return endpoint->role != ENDPOINT_CLOSED && endpoint->role != ENDPOINT_CONNECTING &&
           clock_monotonic() >= endpoint->health.stable_at;
}

void endpoint_update_health(struct endpoint *endpoint)
{
    if (is_stable(endpoint))
        endpoint->health.failures = 0;
}

const char *endpoint_fault(const struct endpoint *endpoint)
{
    if (endpoint->health.failures == FAILURES_FOR_FAULT)
        return endpoint->health.cause;
    return is_stable(endpoint) ? "" : NULL;
}

static void set_role(struct endpoint *endpoint, enum endpoint_role role)
{
    /* A busy TCP server may accept a connection and close it at once, so a connection must last. */
    bool doubtful = endpoint->health.failures > 0 || endpoint->name->kind == PORT_TCP;
    endpoint->health.stable_at = clock_monotonic() + (doubtful ? STABLE_S : 0);
    endpoint->role = role;
    /* The kernel's buffer is kept small, because an alert cannot overtake data that is in it. */
    if (role == ENDPOINT_STREAM && endpoint->name->kind != PORT_SERIAL)
        setsockopt(endpoint->fd, SOL_SOCKET, SO_SNDBUF, &(int){4096}, sizeof(int));
}

void endpoint_adopt(struct endpoint *endpoint, int fd, enum endpoint_role role)
{
    endpoint_close(endpoint);
    endpoint->fd = fd;
    set_role(endpoint, role);
}

static void open_line(struct endpoint *endpoint)
{
    const struct port_name *name = endpoint->name;
    struct stat file;
    if (stat(name->place, &file) == 0 && !S_ISCHR(file.st_mode)) {
        fail(endpoint, "not a serial line");
        return;
    }
    int fd = serial_open(name->place, O_RDWR);
    if (fd >= 0)
        endpoint_adopt(endpoint, fd, ENDPOINT_STREAM);
    if (fd < 0 || !serial_acquire(fd, name->baud, SERIAL_FLOW_NONE))
        fail(endpoint, serial_error(errno));
}

void endpoint_listen(struct endpoint *endpoint, const struct net_address *address)
{
    bool tcp = endpoint->name->kind == PORT_TCP_LISTEN;
    const char *why = "";
    int fd = tcp ? net_listen(address, SOCK_STREAM, NULL, &why)
                 : net_listen_shared(address, endpoint->name->interface, &why);
    if (fd < 0) {
        fail(endpoint, why);
        return;
    }
    endpoint_adopt(endpoint, fd, tcp ? ENDPOINT_ACCEPTING : ENDPOINT_DATAGRAMS);
    if (address->port == 0)
        cli_note("listening on %s:%d", address->host, net_local_port(fd));
}

static void start_connecting(struct endpoint *endpoint)
{
    const struct port_name *name = endpoint->name;
    bool tcp = name->kind == PORT_TCP;
    const char *why = "";
    int fd = net_connect(&name->address, tcp ? SOCK_STREAM : SOCK_DGRAM, name->interface, &why);
    if (fd < 0)
        fail(endpoint, why);
    else
        endpoint_adopt(endpoint, fd, tcp ? ENDPOINT_CONNECTING : ENDPOINT_DATAGRAMS);
}

void endpoint_finish_connecting(struct endpoint *endpoint)
{
    int error = net_error(endpoint->fd);
    if (error)
        fail(endpoint, strerror(error));
    else
        set_role(endpoint, ENDPOINT_STREAM);
}

void endpoint_open(struct endpoint *endpoint)
{
    if (endpoint->name->kind == PORT_SERIAL)
        open_line(endpoint);
    else if (endpoint->name->kind == PORT_TCP_LISTEN)
        endpoint_listen(endpoint, &endpoint->name->address);
    else
        start_connecting(endpoint);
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

static void scan(struct endpoint *endpoint, const char *bytes, size_t length,
                 struct buffer *received)
{
    const char *source = endpoint->name->source;
    for (size_t i = 0; i < length; i++) {
        if (endpoint->name->signalk) {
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

void endpoint_read_stream(struct endpoint *endpoint, struct buffer *received)
{
    char bytes[2048];
    ssize_t count = read(endpoint->fd, bytes, sizeof bytes);
    if (count > 0)
        scan(endpoint, bytes, (size_t)count, received);
    else if (count == 0 && endpoint->name->kind == PORT_TCP_LISTEN && !endpoint->half_closed)
        endpoint->half_closed = true;
    else if (count == 0 || (errno != EAGAIN && errno != EINTR))
        fail(endpoint, count == 0 ? "closed at the other end" : strerror(errno));
}

struct datagram_peer endpoint_read_datagram(struct endpoint *endpoint, struct buffer *received)
{
    char bytes[2048];
    struct datagram_peer sender = {.length = sizeof sender.address};
    ssize_t count = recvfrom(endpoint->fd, bytes, sizeof bytes - 1, 0,
                             (struct sockaddr *)&sender.address, &sender.length);
    if (count > 0) {
        size_t header = datagram_header_length(bytes, (size_t)count);
        bytes[count++] = '\n';
        scan(endpoint, bytes + header, (size_t)count - header, received);
    }
    return sender;
}

void endpoint_flush(struct endpoint *endpoint)
{
    ssize_t count = write(endpoint->fd, endpoint->unsent.bytes, endpoint->unsent.length);
    if (count >= 0)
        buffer_drop_front(&endpoint->unsent, (size_t)count);
    else if (errno != EAGAIN && errno != EINTR)
        fail(endpoint, strerror(errno));
    if (endpoint->unsent.length > MAX_UNSENT)
        fail(endpoint, "too far behind");
}

bool endpoint_send_datagram(struct endpoint *endpoint, struct datagram_peer *to, const char *bytes,
                            size_t length)
{
    const struct sockaddr *address = to->length > 0 ? (struct sockaddr *)&to->address : NULL;
    net_error(endpoint->fd); /* clears a pending ECONNREFUSED, which would fail this send */
    if (sendto(endpoint->fd, bytes, length, 0, address, to->length) >= 0)
        return true;
    if (address)
        to->length = 0;
    else if (errno != EAGAIN && errno != ENOBUFS && errno != ECONNREFUSED)
        fail(endpoint, strerror(errno));
    return false;
}

void endpoint_probe(struct endpoint *endpoint, int wait_ms)
{
    if (endpoint->half_closed && poll(&(struct pollfd){.fd = endpoint->fd}, 1, wait_ms) > 0)
        fail(endpoint, "gone");
}

bool endpoint_is_drained(const struct endpoint *endpoint)
{
    int in_kernel = 0;
    if (endpoint->role != ENDPOINT_STREAM || endpoint->unsent.length > 0)
        return false;
    ioctl(endpoint->fd, TIOCOUTQ, &in_kernel);
    return in_kernel == 0;
}
