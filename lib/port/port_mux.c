#include "port/port_mux.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/stop.h"
#include "port/transport.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MAX_CLIENTS = 8,
    MAX_URGENT_DELAY_S = 2,  /* how long an urgent group waits for the end of a message */
    MAX_URGENT_RUN = 16,     /* of urgent groups, while a message waits */
    CLIENT_TIMEOUT_MS = 200, /* for a client that does not read the received sentences */
};

struct job {
    struct buffer group; /* empty if there is none */
    size_t sent;         /* a message that is all sent is kept until the peer has it */
    double sent_at;
    struct datagram_place place;
    bool ack_pending;
};

struct client {
    int fd; /* -1 once it has gone; jobs that have begun are still finished */
    bool blocked, new_peer_pending, status_pending;
    struct job jobs[PORT_PRIORITIES];
};

struct port_mux {
    pthread_t thread;
    struct transport *transport;
    struct datagram_source source;
    int listener;
    struct client clients[MAX_CLIENTS];
    int current[PORT_PRIORITIES]; /* the client whose group is being sent, or was sent last */
    int urgent_run;
    char status[1 + PORT_FAULT_SIZE]; /* the last PACKET_STATUS, or empty */
    char packet[PACKET_MAX_SIZE];
};

bool port_mux_trusts(int fd)
{
    struct ucred peer;
    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}) == 0 &&
           peer.uid == geteuid();
}

static bool is_unconfirmed(const struct job *job)
{
    return job->sent > 0 && job->sent == job->group.length;
}

static bool is_vacant(const struct client *client)
{
    return client->fd < 0 && client->jobs[PORT_URGENT].group.length == 0 &&
           client->jobs[PORT_MESSAGES].group.length == 0;
}

static void accept_client(struct port_mux *mux)
{
    int fd = accept4(mux->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return;
    for (int i = 1; i < MAX_CLIENTS && port_mux_trusts(fd); i++) {
        if (is_vacant(&mux->clients[i])) {
            mux->clients[i] =
                (struct client){.fd = fd,
                                .new_peer_pending = transport_has_peer(mux->transport),
                                .status_pending = mux->status[0]};
            return;
        }
    }
    close(fd);
}

/* Jobs that have not begun are dropped, because the client sends them again after a restart. */
static void drop_client(struct client *client)
{
    close(client->fd);
    client->fd = -1;
    for (struct job *job = client->jobs; job < client->jobs + PORT_PRIORITIES; job++)
        if (job->sent == 0)
            buffer_free(&job->group);
}

static void take_job(struct port_mux *mux, struct client *client)
{
    ssize_t count = recv(client->fd, mux->packet, sizeof mux->packet, MSG_DONTWAIT);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    if (count < 2 || (unsigned char)mux->packet[0] >= PORT_PRIORITIES ||
        mux->packet[count - 1] != '\n') {
        drop_client(client);
        return;
    }
    struct job *job = &client->jobs[(int)mux->packet[0]];
    buffer_free(&job->group);
    *job = (struct job){0};
    buffer_add(&job->group, mux->packet + 1, (size_t)count - 1);
    for (ssize_t i = 1; i < count; i++)
        job->place.total += mux->packet[i] == '\n';
}

static bool send_packet(const struct client *client, const void *packet, size_t length)
{
    return send(client->fd, packet, length, MSG_DONTWAIT | MSG_NOSIGNAL) >= 0;
}

static void send_status(struct port_mux *mux)
{
    const char *fault = transport_fault(mux->transport);
    bool changed = fault && (!mux->status[0] || strcmp(mux->status + 1, fault) != 0);
    if (changed)
        snprintf(mux->status, sizeof mux->status, "%c%s", PACKET_STATUS, fault);
    for (struct client *client = mux->clients; client < mux->clients + MAX_CLIENTS; client++)
        if (client->fd >= 0 && (changed || client->status_pending))
            client->status_pending = !send_packet(client, mux->status, strlen(mux->status));
}

/* Sends a client its pending acknowledgements and events. True if some remain. */
static bool send_pending(struct client *client)
{
    if (client->new_peer_pending && send_packet(client, &(char){PACKET_NEW_PEER}, 1))
        client->new_peer_pending = false;
    bool pending = client->new_peer_pending;
    for (int priority = 0; priority < PORT_PRIORITIES; priority++) {
        struct job *job = &client->jobs[priority];
        if (job->ack_pending && send_packet(client, &(char){(char)priority}, 1))
            job->ack_pending = false;
        pending |= job->ack_pending;
    }
    return pending;
}

/* Waits for a busy client, so that it loses nothing in a flood, but only once for a stuck one. */
static void forward(struct client *client, const struct buffer *received)
{
    if (!client->blocked)
        poll(&(struct pollfd){.fd = client->fd, .events = POLLOUT}, 1, CLIENT_TIMEOUT_MS);
    client->blocked = !send_packet(client, received->bytes, received->length);
}

/* The group being sent at this priority, or else the next client's (round robin), or NULL. */
static struct job *next_job(struct port_mux *mux, enum port_priority priority, int *client)
{
    int first =
        mux->current[priority] + (mux->clients[mux->current[priority]].jobs[priority].sent == 0);
    for (int i = 0; i < MAX_CLIENTS; i++) {
        *client = (first + i) % MAX_CLIENTS;
        struct job *job = &mux->clients[*client].jobs[priority];
        if (job->sent < job->group.length)
            return job;
    }
    return NULL;
}

static bool urgent_goes_first(const struct port_mux *mux, const struct job *urgent,
                              const struct job *message)
{
    if (!urgent || !message || urgent->sent > 0)
        return urgent;
    double rest_s = (double)(message->group.length - message->sent) /
                    transport_bytes_per_second(mux->transport);
    return mux->urgent_run < MAX_URGENT_RUN && (message->sent == 0 || rest_s > MAX_URGENT_DELAY_S);
}

static struct job *choose_job(struct port_mux *mux)
{
    int clients[PORT_PRIORITIES];
    struct job *urgent = next_job(mux, PORT_URGENT, &clients[PORT_URGENT]);
    struct job *message = next_job(mux, PORT_MESSAGES, &clients[PORT_MESSAGES]);
    if (urgent_goes_first(mux, urgent, message)) {
        mux->current[PORT_URGENT] = clients[PORT_URGENT];
        mux->urgent_run = message ? mux->urgent_run + (urgent->sent == 0) : 0;
        return urgent;
    }
    if (message)
        mux->current[PORT_MESSAGES] = clients[PORT_MESSAGES];
    mux->urgent_run = 0;
    return message;
}

static void rewind_job(struct job *job)
{
    job->sent = 0;
    job->place.line = 0;
}

static void end_job(struct job *job)
{
    buffer_free(&job->group);
    *job = (struct job){.ack_pending = true};
}

static void send_sentence(struct port_mux *mux, struct job *job)
{
    const char *sentence = job->group.bytes + job->sent;
    size_t length = strcspn(sentence, "\n") + 1;
    struct buffer payload = {0};
    if (mux->source.name[0])
        datagram_wrap(&mux->source, &job->place, sentence, length, &payload);
    else
        buffer_add(&payload, sentence, length);
    if (!transport_send(mux->transport, payload.bytes, payload.length))
        rewind_job(job);
    else
        job->sent += length;
    job->sent_at = clock_monotonic();
    buffer_free(&payload);
}

/*
 * With no peer, a message waits and is later sent from its start. An urgent group is dropped,
 * because it would be out of date.
 */
static void send_what_fits(struct port_mux *mux)
{
    for (struct job *job; transport_is_free(mux->transport) && (job = choose_job(mux));)
        send_sentence(mux, job);
    bool has_peer = transport_has_peer(mux->transport);
    for (struct client *client = mux->clients; client < mux->clients + MAX_CLIENTS; client++) {
        struct job *message = &client->jobs[PORT_MESSAGES], *urgent = &client->jobs[PORT_URGENT];
        if (!has_peer)
            rewind_job(message);
        else if (is_unconfirmed(message) && transport_is_drained(mux->transport))
            end_job(message);
        if (urgent->group.length > 0 && (!has_peer || is_unconfirmed(urgent)))
            end_job(urgent);
    }
}

/* poll(2) cannot wait for the kernel's send buffer to become empty. */
static double confirmation_wait_s(const struct port_mux *mux)
{
    double wait_s = INFINITY;
    for (int i = 0; i < MAX_CLIENTS; i++) {
        const struct job *message = &mux->clients[i].jobs[PORT_MESSAGES];
        if (is_unconfirmed(message))
            wait_s = fmin(wait_s, (clock_monotonic() - message->sent_at) / 2);
    }
    return wait_s;
}

static void step(struct port_mux *mux)
{
    enum { LISTENER = MAX_CLIENTS, TRANSPORT };
    struct pollfd fds[TRANSPORT + TRANSPORT_MAX_FDS];
    for (int i = 0; i < MAX_CLIENTS; i++) {
        struct client *client = &mux->clients[i];
        bool pending =
            client->fd >= 0 && !transport_is_blocked(mux->transport) && send_pending(client);
        fds[i] = (struct pollfd){.fd = client->fd, .events = POLLIN | (pending ? POLLOUT : 0)};
    }
    fds[LISTENER] = (struct pollfd){.fd = mux->listener, .events = POLLIN};
    double wait_s =
        fmin(transport_poll_fds(mux->transport, fds + TRANSPORT), confirmation_wait_s(mux));
    poll(fds, COUNT(fds), (int)ceil(1000 * wait_s));
    bool was_blocked = transport_is_blocked(mux->transport);

    struct buffer received = {0};
    buffer_add(&received, &(char){PACKET_RECEIVED}, 1);
    bool new_peer = transport_step(mux->transport, fds + TRANSPORT, &received);
    for (int i = 0; i < MAX_CLIENTS; i++) {
        struct client *client = &mux->clients[i];
        client->new_peer_pending |= new_peer;
        /* The new peer may replace one that died without closing its connection. */
        if (new_peer && (was_blocked || is_unconfirmed(&client->jobs[PORT_MESSAGES])))
            rewind_job(&client->jobs[PORT_MESSAGES]);
        if (fds[i].revents & ~POLLOUT)
            take_job(mux, client);
        if (client->fd >= 0 && received.length > 1)
            forward(client, &received);
    }
    buffer_free(&received);
    if (fds[LISTENER].revents)
        accept_client(mux);
    send_status(mux);
    send_what_fits(mux);
}

static void *run(void *context)
{
    struct port_mux *mux = context;
    while (mux->clients[0].fd >= 0)
        step(mux);
    return NULL;
}

struct port_mux *port_mux_start(const struct port_name *name, int first_client, int listener)
{
    struct port_mux *mux = cli_allocated(calloc(1, sizeof *mux));
    mux->transport = transport_open(name);
    mux->listener = listener;
    memcpy(mux->source.name, name->source, sizeof mux->source.name);
    for (int i = 0; i < MAX_CLIENTS; i++)
        mux->clients[i].fd = i == 0 ? first_client : -1;
    mux->thread = thread_start(run, mux);
    return mux;
}

void port_mux_finish(struct port_mux *mux)
{
    pthread_join(mux->thread, NULL);
    /* In this order, so that a client that takes over finds both the device and the name free. */
    transport_close(mux->transport);
    if (mux->listener >= 0)
        close(mux->listener);
    for (struct client *client = mux->clients; client < mux->clients + MAX_CLIENTS; client++) {
        if (client->fd >= 0)
            close(client->fd);
        for (int priority = 0; priority < PORT_PRIORITIES; priority++)
            buffer_free(&client->jobs[priority].group);
    }
    free(mux);
}
