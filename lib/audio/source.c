#include "audio/source.h"

#include "cli/error.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_KEPT = 4 << 20, BLOCK = 1 << 14 };

void source_open(struct source *source, const char *path)
{
    bool standard = strcmp(path, "-") == 0;
    *source = (struct source){
        .name = standard ? "standard input" : path,
        .fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY),
    };
    struct stat status;
    if (source->fd < 0 || fstat(source->fd, &status) != 0)
        cli_fail("%s: %s", source->name, strerror(errno));
    if (isatty(source->fd))
        cli_usage("%s is a terminal; name a recording, or pipe one in", source->name);
    bool whole_file = S_ISREG(status.st_mode) && lseek(source->fd, 0, SEEK_CUR) == 0;
    source->size = whole_file ? status.st_size : -1;
    source->keeping = !whole_file;
}

void source_close(struct source *source)
{
    if (source->fd > STDIN_FILENO)
        close(source->fd);
    buffer_free(&source->held);
}

void source_stop_keeping(struct source *source)
{
    source->keeping = false;
}

static int64_t held_to(const struct source *source)
{
    return source->held_from + (int64_t)source->held.length;
}

static size_t read_descriptor(struct source *source, void *bytes, size_t most)
{
    while (!source->ended) {
        ssize_t count = read(source->fd, bytes, most);
        if (count > 0)
            return (size_t)count;
        if (count == 0)
            source->ended = true;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = source->fd, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            cli_fail("%s: %s", source->name, strerror(errno));
    }
    return 0;
}

static void drop_what_is_passed(struct source *source)
{
    if (source->keeping && source->held.length < MAX_KEPT)
        return;
    int64_t passed = MIN(source->position, held_to(source)) - source->held_from;
    buffer_drop_front(&source->held, (size_t)passed);
    source->held_from += passed;
    source->keeping = false;
}

size_t source_peek(struct source *source, size_t count, const uint8_t **bytes)
{
    while (held_to(source) < source->position + (int64_t)count && !source->ended) {
        char block[BLOCK];
        drop_what_is_passed(source);
        buffer_add(&source->held, block, read_descriptor(source, block, sizeof block));
        if (source->held.failed)
            cli_fail("out of memory");
    }
    int64_t from = MIN(source->position, held_to(source));
    *bytes = (const uint8_t *)buffer_text(&source->held) + (from - source->held_from);
    return MIN(count, (size_t)(held_to(source) - from));
}

size_t source_read(struct source *source, void *bytes, size_t most)
{
    size_t count = 0;
    const uint8_t *held;
    if (most >= BLOCK && source->position == held_to(source) && !source->keeping) {
        drop_what_is_passed(source);
        count = read_descriptor(source, bytes, most);
        source->held_from += (int64_t)count;
    } else if (most > 0 && source_peek(source, 1, &held)) {
        count = MIN(most, (size_t)(held_to(source) - source->position));
        memcpy(bytes, held, count);
    }
    source->position += (int64_t)count;
    return count;
}

bool source_seek(struct source *source, int64_t position)
{
    bool is_held = position >= source->held_from && position <= held_to(source);
    if (source->size >= 0 && !is_held) {
        if (lseek(source->fd, position, SEEK_SET) < 0)
            return false;
        buffer_truncate(&source->held, 0);
        source->held_from = position;
        source->ended = false;
    }
    if (position < source->held_from)
        return false;
    source->position = position;
    return true;
}

bool source_wait(const struct source *source, double seconds)
{
    return source->position < held_to(source) || source->ended ||
           poll(&(struct pollfd){.fd = source->fd, .events = POLLIN}, 1, (int)(seconds * 1000)) > 0;
}
