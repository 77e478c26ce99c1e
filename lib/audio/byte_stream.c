#include "audio/byte_stream.h"

#include "cli/error.h"
#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_KEPT_BYTES = 4 << 20, BLOCK = 1 << 14 };

void byte_stream_open(struct byte_stream *stream, const char *path)
{
    output_flush(); /* opening a named pipe waits for its writer */
    if (strcmp(path, "-") == 0)
        byte_stream_open_fd(stream, STDIN_FILENO, "standard input");
    else
        byte_stream_open_fd(stream, open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY), path);
}

void byte_stream_open_fd(struct byte_stream *stream, int fd, const char *name)
{
    *stream = (struct byte_stream){.name = name, .fd = fd};
    struct stat status;
    if (stream->fd < 0 || fstat(stream->fd, &status) != 0)
        cli_fail("%s: %s", stream->name, strerror(errno));
    if (isatty(stream->fd))
        cli_usage("%s is a terminal; name a recording, or pipe one in", stream->name);
    bool whole_file = S_ISREG(status.st_mode) && lseek(stream->fd, 0, SEEK_CUR) == 0;
    stream->size = whole_file ? status.st_size : -1;
    stream->keep_start = !whole_file;
}

void byte_stream_close(struct byte_stream *stream)
{
    if (stream->fd > STDIN_FILENO)
        close(stream->fd);
    buffer_free(&stream->buffer);
}

void byte_stream_release_start(struct byte_stream *stream)
{
    stream->keep_start = false;
}

static int64_t buffer_end(const struct byte_stream *stream)
{
    return stream->buffer_start + (int64_t)stream->buffer.length;
}

static size_t read_descriptor(struct byte_stream *stream, void *bytes, size_t most)
{
    while (!stream->ended) {
        output_before_read(stream->fd);
        ssize_t count = read(stream->fd, bytes, most);
        if (count > 0)
            return (size_t)count;
        if (count == 0)
            stream->ended = true;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = stream->fd, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            cli_fail("%s: %s", stream->name, strerror(errno));
    }
    return 0;
}

static void drop_consumed(struct byte_stream *stream)
{
    if (stream->keep_start && stream->buffer.length < MAX_KEPT_BYTES)
        return;
    int64_t passed = MIN(stream->position, buffer_end(stream)) - stream->buffer_start;
    buffer_drop_front(&stream->buffer, (size_t)passed);
    stream->buffer_start += passed;
    stream->keep_start = false;
}

size_t byte_stream_peek(struct byte_stream *stream, size_t count, const uint8_t **bytes)
{
    while (buffer_end(stream) < stream->position + (int64_t)count && !stream->ended) {
        char block[BLOCK];
        drop_consumed(stream);
        buffer_add(&stream->buffer, block, read_descriptor(stream, block, sizeof block));
        if (stream->buffer.failed)
            cli_fail("out of memory");
    }
    int64_t from = MIN(stream->position, buffer_end(stream));
    *bytes = (const uint8_t *)buffer_text(&stream->buffer) + (from - stream->buffer_start);
    return MIN(count, (size_t)(buffer_end(stream) - from));
}

size_t byte_stream_read(struct byte_stream *stream, void *bytes, size_t most)
{
    size_t count = 0;
    const uint8_t *buffer;
    if (most >= BLOCK && stream->position == buffer_end(stream) && !stream->keep_start) {
        drop_consumed(stream);
        count = read_descriptor(stream, bytes, most);
        stream->buffer_start += (int64_t)count;
    } else if (most > 0 && byte_stream_peek(stream, 1, &buffer)) {
        count = MIN(most, (size_t)(buffer_end(stream) - stream->position));
        memcpy(bytes, buffer, count);
    }
    stream->position += (int64_t)count;
    return count;
}

bool byte_stream_seek(struct byte_stream *stream, int64_t position)
{
    bool is_buffered = position >= stream->buffer_start && position <= buffer_end(stream);
    if (stream->size >= 0 && !is_buffered) {
        if (lseek(stream->fd, position, SEEK_SET) < 0)
            return false;
        buffer_truncate(&stream->buffer, 0);
        stream->buffer_start = position;
        stream->ended = false;
    }
    if (position < stream->buffer_start)
        return false;
    stream->position = position;
    return true;
}

bool byte_stream_wait(const struct byte_stream *stream, double seconds)
{
    output_before_read(stream->fd);
    return stream->position < buffer_end(stream) || stream->ended ||
           poll(&(struct pollfd){.fd = stream->fd, .events = POLLIN}, 1, (int)(seconds * 1000)) > 0;
}
