#include "spool.h"

#include "cli/input.h"
#include "cli/output.h"
#include "message/record.h"

#include <fcntl.h>
#include <unistd.h>

void spool_open(struct spool *spool, const char *folder, const char *name, json_t *records)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s/%s.spool", folder, name);
    spool->fd = open(buffer_text(&path), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    struct input *input = input_open_fd(fcntl(spool->fd, F_DUPFD_CLOEXEC, 3), buffer_text(&path));
    for (struct line line; input_line(input, &line); spool->is_empty = false) {
        char error[RECORD_ERROR_SIZE];
        json_array_append_new(records, record_parse(line.text, line.length, error));
    }
    input_close(input);
    buffer_free(&path);
}

/* An empty line comes first, in case a crash or a full disk has left the last line unfinished. */
void spool_append(struct spool *spool, const json_t *record)
{
    struct buffer line = {0};
    buffer_add_text(&line, "\n");
    record_format(record, &line);
    spool->has_failed |= line.failed || !write_all(spool->fd, line.bytes, line.length);
    spool->is_empty = false;
    buffer_free(&line);
}

void spool_clear(struct spool *spool)
{
    if (!spool->is_empty)
        spool->has_failed = ftruncate(spool->fd, 0) != 0;
    spool->is_empty = true;
}

bool spool_works(const struct spool *spool)
{
    return spool->fd >= 0 && !spool->has_failed;
}

void spool_close(struct spool *spool)
{
    if (spool->fd < 0)
        return;
    if (!spool->is_empty)
        fsync(spool->fd);
    close(spool->fd);
}
