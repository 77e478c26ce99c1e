#include "http.h"

#include "cli/clock.h"
#include "cli/error.h"

#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum {
    SPARE_CONNECTIONS = 32,   /* for new clients, while dropped ones are being closed */
    SEND_BUFFER_SIZE = 65536, /* limits the work that is done for a client that does not read */
    BLOCK_SIZE = 16384,
};

/* Sending and receiving go before the making of pieces, but only for this long at a time. */
static const double MAX_TRANSFER_S = 0.02;

static const char *const HEADERS[][2] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
     " base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
};

struct client {
    TAILQ_ENTRY(client) link;
    struct MHD_Connection *connection;
    struct in6_addr address;
    int peers, rivals; /* the connections from that address, and its streams that take turns */
    double idle_since; /* INFINITY from the end of a request to the end of its reply */
    bool dropped, suspended;

    const struct http_stream *stream;
    void *context;
    enum http_progress progress;
    struct buffer piece;
    size_t sent;
    double work_s; /* spent on this stream */
};

struct http_server {
    struct MHD_Daemon *daemon;
    TAILQ_HEAD(, client) clients; /* oldest first */
    int timeout_s;
    http_handler *handle;
    void *context;
};

static struct client *client_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void resume(struct client *client)
{
    if (client->suspended)
        MHD_resume_connection(client->connection);
    client->suspended = false;
}

/* libmicrohttpd closes the connection in its next round. */
static void drop(struct client *client)
{
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(client->connection, MHD_CONNECTION_INFO_CONNECTION_FD);
    shutdown(info->connect_fd, SHUT_RDWR);
    client->dropped = true;
    resume(client);
}

/* A full server drops a connection of the address that has most, so no one can shut others out. */
static void limit_connections(struct http_server *server, const struct client *newcomer)
{
    struct client *client, *victim = NULL;
    int count = 0;
    TAILQ_FOREACH (client, &server->clients, link) {
        count += !client->dropped;
        if (client->dropped || client == newcomer)
            continue;
        if (!victim || client->peers > victim->peers ||
            (client->peers == victim->peers && client->idle_since < victim->idle_since))
            victim = client;
    }
    if (victim && count > HTTP_MAX_CONNECTIONS)
        drop(victim);
}

static void count_peers(struct http_server *server, const struct in6_addr *address)
{
    struct client *client;
    int peers = 0, rivals = 0;
    TAILQ_FOREACH (client, &server->clients, link) {
        bool same = IN6_ARE_ADDR_EQUAL(&client->address, address);
        peers += same;
        rivals += same && client->stream && !client->stream->live;
    }
    TAILQ_FOREACH (client, &server->clients, link) {
        if (IN6_ARE_ADDR_EQUAL(&client->address, address)) {
            client->peers = peers;
            client->rivals = rivals;
        }
    }
}

static struct in6_addr address_of(struct MHD_Connection *connection)
{
    const struct sockaddr *any =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    struct in6_addr address = {0};
    if (any->sa_family == AF_INET6)
        address = ((const struct sockaddr_in6 *)any)->sin6_addr;
    else
        address.s6_addr32[0] = ((const struct sockaddr_in *)any)->sin_addr.s_addr;
    return address;
}

static void note_connection(void *context, struct MHD_Connection *connection, void **slot,
                            enum MHD_ConnectionNotificationCode code)
{
    struct http_server *server = context;
    struct client *client = *slot;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        client = *slot = cli_allocated(malloc(sizeof *client));
        *client = (struct client){.connection = connection,
                                  .address = address_of(connection),
                                  .idle_since = clock_monotonic()};
        TAILQ_INSERT_TAIL(&server->clients, client, link);
        count_peers(server, &client->address);
        limit_connections(server, client);
    } else {
        TAILQ_REMOVE(&server->clients, client, link);
        count_peers(server, &client->address);
        free(client);
    }
}

static void end_request(void *context, struct MHD_Connection *connection, void **slot,
                        enum MHD_RequestTerminationCode code)
{
    (void)slot, (void)code;
    struct client *client = client_of(connection);
    if (client->stream)
        client->stream->close(client->context);
    client->stream = NULL;
    buffer_free(&client->piece);
    client->idle_since = clock_monotonic();
    count_peers(context, &client->address);
}

const char *http_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

/* libmicrohttpd calls it after the headers, and again at the end of the request. */
static enum MHD_Result take_request(void *context, struct MHD_Connection *connection,
                                    const char *path, const char *method, const char *version,
                                    const char *body, size_t *body_size, void **slot)
{
    (void)version, (void)body, (void)body_size;
    struct http_server *server = context;
    struct client *client = client_of(connection);
    struct http_request request = {connection, method, path, client->address};
    const char *length = http_header(&request, "Content-Length");
    if ((length && strcmp(length, "0") != 0) || http_header(&request, "Transfer-Encoding")) {
        http_reply_text(&request, MHD_HTTP_CONTENT_TOO_LARGE, "A request must have no body.");
    } else if (*slot) {
        client->idle_since = INFINITY;
        server->handle(server->context, &request);
        count_peers(server, &client->address);
    }
    *slot = client;
    return MHD_YES;
}

/* Takes ownership of the response. Without an ETag, the client may keep no copy. */
static void reply(const struct http_request *request, unsigned status, const char *type,
                  struct MHD_Response *response, const char *etag)
{
    cli_allocated(response);
    for (size_t i = 0; i < COUNT(HEADERS); i++)
        MHD_add_response_header(response, HEADERS[i][0], HEADERS[i][1]);
    MHD_add_response_header(response, "Content-Type", type);
    MHD_add_response_header(response, "Cache-Control", etag ? "no-cache" : "no-store");
    if (etag)
        MHD_add_response_header(response, "ETag", etag);
    if (status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
    MHD_queue_response(request->connection, status, response);
    MHD_destroy_response(response);
}

static struct MHD_Response *copy_of(const char *text)
{
    return MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY);
}

bool http_check_method(const struct http_request *request, bool post)
{
    const char *method = request->method;
    if (post ? strcmp(method, "POST") == 0
             : strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0)
        return true;
    struct MHD_Response *response = copy_of("This path does not take that method.\n");
    MHD_add_response_header(cli_allocated(response), "Allow", post ? "POST" : "GET, HEAD");
    reply(request, MHD_HTTP_METHOD_NOT_ALLOWED, "text/plain", response, NULL);
    return false;
}

void http_reply_text(const struct http_request *request, unsigned status, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text - 1, format, arguments);
    va_end(arguments);
    memcpy(strchr(text, '\0'), "\n", 2);
    reply(request, status, "text/plain; charset=utf-8", copy_of(text), NULL);
}

void http_reply_json(const struct http_request *request, const char *text)
{
    reply(request, MHD_HTTP_OK, "application/json", copy_of(text), NULL);
}

void http_reply_file(const struct http_request *request, const char *type,
                     const struct buffer *bytes, const char *etag)
{
    const char *known = http_header(request, "If-None-Match");
    reply(request, known && strcmp(known, etag) == 0 ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, type,
          MHD_create_response_from_buffer(bytes->length, bytes->bytes, MHD_RESPMEM_PERSISTENT),
          etag);
}

/* A stream that fails is cut off without its last chunk, so that it cannot look complete. */
static ssize_t read_stream(void *context, uint64_t position, char *bytes, size_t size)
{
    (void)position;
    struct client *client = context;
    if (client->dropped || client->progress == HTTP_FAILED)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t count = MIN(size, client->piece.length - client->sent);
    if (count > 0) {
        memcpy(bytes, client->piece.bytes + client->sent, count);
        client->sent += count;
        return (ssize_t)count;
    }
    if (client->progress == HTTP_END)
        return MHD_CONTENT_READER_END_OF_STREAM;
    buffer_free(&client->piece);
    client->sent = 0;
    client->suspended = true;
    MHD_suspend_connection(client->connection);
    return 0;
}

void http_reply_stream(const struct http_request *request, const struct http_stream *stream,
                       void *context)
{
    struct client *client = client_of(request->connection);
    client->stream = stream;
    client->context = context;
    client->progress = HTTP_MORE;
    client->sent = 0;
    client->work_s = 0;
    reply(
        request, MHD_HTTP_OK, stream->type,
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_stream, client, NULL),
        NULL);
}

static void make_piece(struct client *client)
{
    double start = clock_monotonic();
    client->progress = client->stream->next(client->context, &client->piece);
    client->work_s += clock_monotonic() - start;
    if (client->piece.failed)
        client->progress = HTTP_FAILED;
    if (client->piece.length > 0 || client->progress != HTTP_MORE)
        resume(client);
}

/* Least attained service: short replies go first, and many requests gain an address nothing. */
static double rank(const struct client *client)
{
    return (client->work_s + 0.01) * client->rivals;
}

/* False if there was nothing to do. */
static bool make_pieces(struct http_server *server)
{
    struct client *client, *first = NULL;
    bool resumed = false;
    TAILQ_FOREACH (client, &server->clients, link) {
        if (client->suspended && client->stream->live) {
            make_piece(client);
            resumed |= !client->suspended;
        } else if (client->suspended && (!first || rank(client) < rank(first))) {
            first = client;
        }
    }
    if (first)
        make_piece(first);
    return resumed || first;
}

/* libmicrohttpd's own timeout starts again with each byte, so it would allow an endless request. */
static void drop_slow_requests(struct http_server *server)
{
    struct client *client;
    double now = clock_monotonic();
    TAILQ_FOREACH (client, &server->clients, link)
        if (!client->dropped && now > client->idle_since + server->timeout_s)
            drop(client);
}

/* Whether libmicrohttpd has work to do, after waiting at most this long for it. */
static bool wait_for_work(const struct http_server *server, int wake_fd, double max_wait_s)
{
    MHD_UNSIGNED_LONG_LONG due_ms;
    double wait_ms = max_wait_s * 1000;
    bool due = MHD_get_timeout(server->daemon, &due_ms) == MHD_YES && (double)due_ms <= wait_ms;
    int events = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    struct pollfd fds[] = {{events, POLLIN, 0}, {wake_fd, POLLIN, 0}};
    poll(fds, COUNT(fds), due ? (int)due_ms : (int)wait_ms);
    return fds[0].revents || due;
}

void http_run(struct http_server *server, int wake_fd, double max_wait_s)
{
    wait_for_work(server, wake_fd, make_pieces(server) ? 0 : max_wait_s);
    drop_slow_requests(server);
    double end = clock_monotonic() + MAX_TRANSFER_S;
    do
        MHD_run(server->daemon);
    while (clock_monotonic() < end && wait_for_work(server, -1, 0));
}

struct http_server *http_start(int listener, int timeout_s, http_handler *handle, void *context)
{
    struct http_server *server = cli_allocated(malloc(sizeof *server));
    *server = (struct http_server){.timeout_s = timeout_s, .handle = handle, .context = context};
    TAILQ_INIT(&server->clients);
    setsockopt(listener, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_SIZE}, sizeof(int));
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, HTTP_MAX_CONNECTIONS + SPARE_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, HTTP_MAX_REQUEST_SIZE, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, timeout_s, NULL},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)note_connection, server},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)end_request, server},
        {MHD_OPTION_END, 0, NULL},
    };
    server->daemon =
        MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, take_request,
                         server, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    if (!server->daemon)
        cli_fail("libmicrohttpd could not start");
    return server;
}

void http_stop(struct http_server *server)
{
    struct client *client;
    TAILQ_FOREACH (client, &server->clients, link)
        drop(client);
    MHD_stop_daemon(server->daemon);
    free(server);
}
