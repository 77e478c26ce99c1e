/*
 * The HTTP server: connections, their limits, and replies. It has one thread and never waits for a
 * client. A long reply is made in pieces, each only after the client has taken the one before.
 */
#ifndef NVX_WEB_HTTP_H
#define NVX_WEB_HTTP_H

#include "base/buffer.h"

#include <microhttpd.h>
#include <netinet/in.h>

enum { HTTP_MAX_CONNECTIONS = 256, HTTP_MAX_REQUEST_SIZE = 16384 };

struct http_request {
    struct MHD_Connection *connection;
    const char *method, *path;
    struct in6_addr address; /* of the client; an IPv4 address fills the first four bytes */
};

/* Must give exactly one reply. */
typedef void http_handler(void *context, const struct http_request *request);

struct http_server;

/* Takes ownership of the listening socket. */
struct http_server *http_start(int listener, int timeout_s, http_handler *handle, void *context);
void http_stop(struct http_server *server);

/* Does one round of work. If there is none, first waits for a client, wake_fd or the time. */
void http_run(struct http_server *server, int wake_fd, double max_wait_s);

const char *http_header(const struct http_request *request, const char *name); /* or NULL */

/* Requires POST, or else GET or HEAD. False after a reply that refuses the method. */
bool http_check_method(const struct http_request *request, bool post);

/* A reply of one line, which explains the status to a person. */
void http_reply_text(const struct http_request *request, unsigned status, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Copies the text. */
void http_reply_json(const struct http_request *request, const char *text);

/* The bytes must outlive the server. A client that has this version gets no copy. */
void http_reply_file(const struct http_request *request, const char *type,
                     const struct buffer *bytes, const char *etag);

enum http_progress { HTTP_MORE, HTTP_END, HTTP_FAILED };

struct http_stream {
    const char *type;
    /* Appends the next piece, which may be empty, and returns soon. */
    enum http_progress (*next)(void *context, struct buffer *piece);
    void (*close)(void *context);
    /* A live stream is asked in every round. The others take turns, one in each round. */
    bool live;
};

void http_reply_stream(const struct http_request *request, const struct http_stream *stream,
                       void *context);

#endif
