#include "port/port.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "port/port_mux.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    MAX_WAITING = 4096, /* bytes in a queue, beyond which new groups are dropped */
    LOCAL_SOCKET = SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC,
    MAX_ATTEMPTS = 10,
};

struct port_queue {
    struct buffer groups; /* each ends in NUL; the first is kept until it has been sent */
    bool with_mux;
};

struct port {
    struct port_name name;
    unsigned long long identity; /* when it last joined a multiplexer */
    int fd;
    struct port_mux *mux; /* NULL if it runs in another program */
    double join_at;
    int attempts;
    struct port_queue queues[PORT_PRIORITIES];
    bool new_peer, has_status;
    char fault[PORT_FAULT_SIZE];
    char packet[PACKET_MAX_SIZE];
    size_t received, taken; /* in packet */
};

/*
 * The socket of a port's multiplexer. It is in the abstract namespace, so it needs no folder and
 * disappears with its process.
 */
static struct sockaddr_un mux_address(unsigned long long identity)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "nvx-port-2-%u-%016llx",
             (unsigned)geteuid(), identity);
    return address;
}

static void become_mux(struct port *port, int listener)
{
    int pair[2];
    if (socketpair(AF_UNIX, LOCAL_SOCKET, 0, pair) != 0)
        cli_fail("%s: %s", port->name.place, strerror(errno));
    port->fd = pair[0];
    port->mux = port_mux_start(&port->name, pair[1], listener);
}

static void join(struct port *port)
{
    port->identity = port_name_identity(&port->name);
    struct sockaddr_un address = mux_address(port->identity);
    int fd = socket(AF_UNIX, LOCAL_SOCKET, 0);
    port->join_at = clock_monotonic() + 0.1;
    if (bind(fd, (struct sockaddr *)&address, sizeof address) == 0 && listen(fd, 8) == 0) {
        become_mux(port, fd);
        return;
    }
    if (connect(fd, (struct sockaddr *)&address, sizeof address) == 0 && port_mux_trusts(fd)) {
        port->fd = fd;
        port->attempts = 0;
        return;
    }
    if (fd >= 0)
        close(fd);
    if (++port->attempts == MAX_ATTEMPTS) {
        cli_note("%s: cannot be shared; using it alone", port->name.place);
        become_mux(port, -1);
    }
}

struct port *port_open(const struct port_name *name)
{
    struct stat file;
    if (name->kind == PORT_SERIAL && stat(name->place, &file) == 0 && !S_ISCHR(file.st_mode))
        cli_fail("%s: not a serial line", name->place);
    struct port *port = cli_allocated(calloc(1, sizeof *port));
    port->name = *name;
    port->fd = -1;
    if (name->kind != PORT_STANDARD)
        join(port);
    return port;
}

static void leave(struct port *port)
{
    if (port->fd >= 0)
        close(port->fd);
    if (port->mux)
        port_mux_finish(port->mux);
    port->fd = -1;
    port->mux = NULL;
    for (int priority = 0; priority < PORT_PRIORITIES; priority++)
        port->queues[priority].with_mux = false;
}

void port_close(struct port *port)
{
    leave(port);
    for (int priority = 0; priority < PORT_PRIORITIES; priority++)
        buffer_free(&port->queues[priority].groups);
    free(port);
}

int port_fd(const struct port *port)
{
    return port->fd;
}

static void send_to_mux(struct port *port)
{
    for (struct port_queue *queue = port->queues; queue < port->queues + PORT_PRIORITIES; queue++) {
        if (queue->with_mux || queue->groups.length == 0 || port->fd < 0)
            continue;
        struct iovec parts[] = {{&(char){(char)(queue - port->queues)}, 1},
                                {queue->groups.bytes, strlen(queue->groups.bytes)}};
        struct msghdr packet = {.msg_iov = parts, .msg_iovlen = COUNT(parts)};
        queue->with_mux = sendmsg(port->fd, &packet, MSG_NOSIGNAL) >= 0;
    }
}

/* Only the program that runs the multiplexer logs a change. */
static void set_status(struct port *port, const char *fault)
{
    if (port->mux && strcmp(port->fault, fault) != 0)
        cli_note("%s: %s%s", port->name.place, fault,
                 *fault ? "; trying again" : "the port works again");
    snprintf(port->fault, sizeof port->fault, "%.*s", PORT_FAULT_SIZE - 1, fault);
    port->has_status = true;
}

static void receive(struct port *port)
{
    ssize_t count = recv(port->fd, port->packet, sizeof port->packet - 1, 0);
    if (count <= 0) {
        if (count == 0 || (errno != EAGAIN && errno != EINTR))
            leave(port);
        return;
    }
    unsigned char kind = (unsigned char)port->packet[0];
    port->packet[count] = '\0';
    port->taken = 1;
    port->received = kind == PACKET_RECEIVED ? (size_t)count : 0;
    port->new_peer |= kind == PACKET_NEW_PEER;
    if (kind == PACKET_STATUS)
        set_status(port, port->packet + 1);
    if (kind < PORT_PRIORITIES && port->queues[kind].with_mux) {
        struct port_queue *queue = &port->queues[kind];
        buffer_drop_front(&queue->groups, strlen(queue->groups.bytes) + 1);
        queue->with_mux = false;
    }
}

void port_step(struct port *port)
{
    if (port->fd >= 0)
        receive(port);
    /* Two names are known to mean one device only once it has been plugged in. */
    if (port->fd >= 0 && port->name.kind == PORT_SERIAL &&
        port_name_identity(&port->name) != port->identity)
        leave(port);
    if (port->fd < 0 && port->name.kind != PORT_STANDARD && clock_monotonic() >= port->join_at)
        join(port);
    send_to_mux(port);
}

const char *port_take_line(struct port *port)
{
    if (port->taken >= port->received)
        return NULL;
    const char *line = port->packet + port->taken;
    port->taken += strlen(line) + 1;
    return line;
}

bool port_take(struct port *port, struct sentence *sentence)
{
    for (const char *line; (line = port_take_line(port));)
        if (!sentence_parse(sentence, line))
            return true;
    return false;
}

const char *port_fault(const struct port *port)
{
    return port->has_status ? port->fault : NULL;
}

bool port_take_new_peer(struct port *port)
{
    bool new_peer = port->new_peer;
    port->new_peer = false;
    return new_peer;
}

size_t port_backlog(const struct port *port, enum port_priority priority)
{
    return port->queues[priority].groups.length;
}

bool port_is_free(const struct port *port, enum port_priority priority)
{
    return port_backlog(port, priority) == 0;
}

void port_send(struct port *port, enum port_priority priority, struct buffer *group)
{
    struct buffer *groups = &port->queues[priority].groups;
    if (port->name.kind == PORT_STANDARD) {
        output_buffer(group);
        return;
    }
    if (group->length > 0 && groups->length < MAX_WAITING)
        buffer_add(groups, group->bytes, group->length + 1);
    if (group->failed || groups->failed)
        cli_fail("out of memory");
    buffer_free(group);
    send_to_mux(port);
}
