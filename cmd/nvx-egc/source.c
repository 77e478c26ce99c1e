#include "source.h"

#include "cli/error.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

void egc_source_listen(struct egc_source *source, const struct net_address *address)
{
    const char *why = "";
    *source =
        (struct egc_source){.fd = net_listen(address, SOCK_DGRAM, NULL, &why), .datagrams = true};
    if (source->fd < 0)
        cli_fail("cannot listen on %s, UDP port %d: %s", address->host, address->port, why);
    /* A decoder that works through a recording sends in bursts. */
    setsockopt(source->fd, SOL_SOCKET, SO_RCVBUF, &(int){4 << 20}, sizeof(int));
    if (address->port == 0)
        cli_note("listening on UDP port %d", net_local_port(source->fd));
}

static void open_next(struct egc_source *source)
{
    for (source->fd = -1; source->fd < 0 && source->path_count > 0; source->path_count--) {
        const char *path = *source->paths++;
        bool standard = strcmp(path, "-") == 0;
        source->name = standard ? "standard input" : path;
        source->fd = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
        if (source->fd < 0)
            cli_error("%s: %s", source->name, strerror(errno));
    }
}

void egc_source_open(struct egc_source *source, int count, char *const *paths)
{
    static char *const STANDARD[] = {"-"};
    *source = (struct egc_source){.paths = count ? paths : STANDARD, .path_count = MAX(count, 1)};
    open_next(source);
}

void egc_source_close(struct egc_source *source)
{
    if (source->fd >= 0)
        close(source->fd);
    json_stream_free(&source->stream);
}

/* Each piece of a broken object is an error, so report only one per line until a good packet. */
static void report_error(struct egc_source *source, size_t line, const char *wrong)
{
    if (source->datagrams && !source->last_error_line)
        cli_error("datagram %zu: %s", source->datagram_count, wrong);
    else if (!source->datagrams && source->last_error_line != line)
        cli_error("%s: line %zu: %s", source->name, line, wrong);
    source->last_error_line = line;
}

static void take_packets(struct egc_source *source, void (*take)(void *, const struct egc_packet *),
                         void *context)
{
    for (struct json_stream_item object; json_stream_next(&source->stream, &object);) {
        struct egc_packet packet = {0};
        const char *wrong = object.json ? egc_packet_read(&packet, object.json) : object.wrong;
        if (wrong) {
            report_error(source, object.line, wrong);
        } else {
            source->last_error_line = 0;
            take(context, &packet);
        }
        buffer_free(&packet.text);
        json_decref(object.json);
    }
    if (source->stream.held.failed)
        cli_fail("out of memory");
}

void egc_source_read(struct egc_source *source, void (*take)(void *, const struct egc_packet *),
                     void *context)
{
    char bytes[1 << 16];
    ssize_t length = read(source->fd, bytes, sizeof bytes);
    if (length < 0 && (errno == EINTR || errno == EAGAIN))
        return;
    if (length < 0)
        cli_error("%s: %s", source->datagrams ? "UDP" : source->name, strerror(errno));
    bool ends = source->datagrams || length <= 0;
    source->datagram_count++;
    json_stream_feed(&source->stream, bytes, (size_t)MAX(length, 0));
    if (ends)
        json_stream_end(&source->stream);
    take_packets(source, take, context);
    if (!ends)
        return;
    json_stream_free(&source->stream);
    source->last_error_line = 0;
    if (!source->datagrams) {
        close(source->fd);
        open_next(source);
    }
}
