#include "port/port_mux.h"

#include "cli/error.h"
#include "cli/stop.h"
#include "port/transport.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MAX_MEMBERS = 8,
    LONGEST_WAIT_S = 2, /* of an urgent group, for the rest of a message */
    LONGEST_RUN = 16,   /* of urgent groups, while a message waits */
    PATIENCE_MS = 200,  /* with a member that does not take what was heard */
};

struct job {
    struct buffer group; /* empty if there is none */
    size_t sent;
    struct datagram_place place;
    bool receipt_owed;
};

struct member {
    int fd; /* -1 once it has gone; its jobs are still finished */
    bool deaf, arrival_owed;
    struct job jobs[PORT_LANES];
};

struct hub {
    pthread_t thread;
    struct wire *wire;
    struct datagram_source source;
    int listener;
    struct member members[MAX_MEMBERS];
    int turn[PORT_LANES]; /* the member whose group is under way, or went last */
    int urgent_run;
    char packet[PACKET_LONGEST];
};

bool hub_trusts(int fd)
{
    struct ucred peer;
    return getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}) == 0 &&
           peer.uid == geteuid();
}

static bool is_vacant(const struct member *member)
{
    return member->fd < 0 && member->jobs[PORT_URGENT].group.length == 0 &&
           member->jobs[PORT_MESSAGES].group.length == 0;
}

static void admit(struct hub *hub)
{
    int fd = accept4(hub->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return;
    for (int i = 1; i < MAX_MEMBERS && hub_trusts(fd); i++) {
        if (is_vacant(&hub->members[i])) {
            hub->members[i] = (struct member){.fd = fd, .arrival_owed = wire_has_peer(hub->wire)};
            return;
        }
    }
    close(fd);
}

/* What a member leaves behind is dropped unless it has begun: a restart will send it again. */
static void dismiss(struct member *member)
{
    close(member->fd);
    member->fd = -1;
    for (struct job *job = member->jobs; job < member->jobs + PORT_LANES; job++)
        if (job->sent == 0)
            buffer_free(&job->group);
}

static void take_job(struct hub *hub, struct member *member)
{
    ssize_t count = recv(member->fd, hub->packet, sizeof hub->packet, MSG_DONTWAIT);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    if (count < 2 || (unsigned char)hub->packet[0] >= PORT_LANES ||
        hub->packet[count - 1] != '\n') {
        dismiss(member);
        return;
    }
    struct job *job = &member->jobs[(int)hub->packet[0]];
    buffer_free(&job->group);
    *job = (struct job){0};
    buffer_add(&job->group, hub->packet + 1, (size_t)count - 1);
    for (ssize_t i = 1; i < count; i++)
        job->place.total += hub->packet[i] == '\n';
}

static bool tell(const struct member *member, const void *packet, size_t length)
{
    return send(member->fd, packet, length, MSG_DONTWAIT | MSG_NOSIGNAL) >= 0;
}

/* Sends the receipts and the news of a peer that a member is owed. True if some are left. */
static bool send_owed(struct member *member)
{
    if (member->arrival_owed && tell(member, &(char){PACKET_ARRIVAL}, 1))
        member->arrival_owed = false;
    bool owing = member->arrival_owed;
    for (int lane = 0; lane < PORT_LANES; lane++) {
        struct job *job = &member->jobs[lane];
        if (job->receipt_owed && tell(member, &(char){(char)lane}, 1))
            job->receipt_owed = false;
        owing |= job->receipt_owed;
    }
    return owing;
}

/* A busy member is waited for, so that a flood costs it nothing; a stuck one only once. */
static void pass_on(struct member *member, const struct buffer *heard)
{
    if (!member->deaf)
        poll(&(struct pollfd){.fd = member->fd, .events = POLLOUT}, 1, PATIENCE_MS);
    member->deaf = !tell(member, heard->bytes, heard->length);
}

/* The group under way in a lane, or else the next member's. NULL if there is none. */
static struct job *lane_job(struct hub *hub, enum port_lane lane, int *member)
{
    int first = hub->turn[lane] + (hub->members[hub->turn[lane]].jobs[lane].sent == 0);
    for (int i = 0; i < MAX_MEMBERS; i++) {
        *member = (first + i) % MAX_MEMBERS;
        if (hub->members[*member].jobs[lane].group.length > 0)
            return &hub->members[*member].jobs[lane];
    }
    return NULL;
}

static bool urgent_goes_first(const struct hub *hub, const struct job *urgent,
                              const struct job *message)
{
    if (!urgent || !message || urgent->sent > 0)
        return urgent;
    double rest_s =
        (double)(message->group.length - message->sent) / wire_bytes_per_second(hub->wire);
    return hub->urgent_run < LONGEST_RUN && (message->sent == 0 || rest_s > LONGEST_WAIT_S);
}

static struct job *choose_job(struct hub *hub)
{
    int members[PORT_LANES];
    struct job *urgent = lane_job(hub, PORT_URGENT, &members[PORT_URGENT]);
    struct job *message = lane_job(hub, PORT_MESSAGES, &members[PORT_MESSAGES]);
    if (urgent_goes_first(hub, urgent, message)) {
        hub->turn[PORT_URGENT] = members[PORT_URGENT];
        hub->urgent_run = message ? hub->urgent_run + (urgent->sent == 0) : 0;
        return urgent;
    }
    if (message)
        hub->turn[PORT_MESSAGES] = members[PORT_MESSAGES];
    hub->urgent_run = 0;
    return message;
}

static void begin_again(struct job *job)
{
    job->sent = 0;
    job->place.line = 0;
}

static void end_job(struct job *job)
{
    buffer_free(&job->group);
    *job = (struct job){.receipt_owed = true};
}

static void send_sentence(struct hub *hub, struct job *job)
{
    const char *sentence = job->group.bytes + job->sent;
    size_t length = strcspn(sentence, "\n") + 1;
    struct buffer payload = {0};
    if (hub->source.name[0])
        datagram_wrap(&hub->source, &job->place, sentence, length, &payload);
    else
        buffer_add(&payload, sentence, length);
    if (!wire_send(hub->wire, payload.bytes, payload.length))
        begin_again(job);
    else if ((job->sent += length) == job->group.length)
        end_job(job);
    buffer_free(&payload);
}

/* With nobody there a message waits, to go again whole; what is urgent would only grow stale. */
static void send_what_fits(struct hub *hub)
{
    for (struct job *job; wire_is_free(hub->wire) && (job = choose_job(hub));)
        send_sentence(hub, job);
    if (wire_has_peer(hub->wire))
        return;
    for (struct member *member = hub->members; member < hub->members + MAX_MEMBERS; member++) {
        begin_again(&member->jobs[PORT_MESSAGES]);
        if (member->jobs[PORT_URGENT].group.length > 0)
            end_job(&member->jobs[PORT_URGENT]);
    }
}

static void take_turn(struct hub *hub)
{
    enum { LISTENER = MAX_MEMBERS, WIRE };
    struct pollfd fds[WIRE + WIRE_MAX_FDS];
    for (int i = 0; i < MAX_MEMBERS; i++) {
        struct member *member = &hub->members[i];
        bool owing = member->fd >= 0 && !wire_is_blocked(hub->wire) && send_owed(member);
        fds[i] = (struct pollfd){.fd = member->fd, .events = POLLIN | (owing ? POLLOUT : 0)};
    }
    fds[LISTENER] = (struct pollfd){.fd = hub->listener, .events = POLLIN};
    poll(fds, COUNT(fds), (int)ceil(1000 * wire_watch(hub->wire, fds + WIRE)));

    struct buffer heard = {0};
    buffer_add(&heard, &(char){PACKET_HEARD}, 1);
    bool arrival = wire_serve(hub->wire, fds + WIRE, &heard);
    for (int i = 0; i < MAX_MEMBERS; i++) {
        struct member *member = &hub->members[i];
        member->arrival_owed |= arrival;
        if (fds[i].revents & ~POLLOUT)
            take_job(hub, member);
        if (member->fd >= 0 && heard.length > 1)
            pass_on(member, &heard);
    }
    buffer_free(&heard);
    if (fds[LISTENER].revents)
        admit(hub);
    send_what_fits(hub);
}

static void *run(void *context)
{
    struct hub *hub = context;
    while (hub->members[0].fd >= 0)
        take_turn(hub);
    return NULL;
}

struct hub *hub_start(const struct port_name *name, int first_member, int listener)
{
    struct hub *hub = cli_allocated(calloc(1, sizeof *hub));
    hub->wire = wire_open(name);
    hub->listener = listener;
    memcpy(hub->source.name, name->source, sizeof hub->source.name);
    for (int i = 0; i < MAX_MEMBERS; i++)
        hub->members[i].fd = i == 0 ? first_member : -1;
    hub->thread = thread_start(run, hub);
    return hub;
}

void hub_finish(struct hub *hub)
{
    pthread_join(hub->thread, NULL);
    /* In this order, a member that takes over finds the wire and the name free. */
    wire_close(hub->wire);
    if (hub->listener >= 0)
        close(hub->listener);
    for (struct member *member = hub->members; member < hub->members + MAX_MEMBERS; member++) {
        if (member->fd >= 0)
            close(member->fd);
        for (int lane = 0; lane < PORT_LANES; lane++)
            buffer_free(&member->jobs[lane].group);
    }
    free(hub);
}
