#include "cli/pipe_ack_writer.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "message/record.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

void ack_writer_init(struct ack_writer *ack_writer)
{
    *ack_writer = (struct ack_writer){.waiting = cli_allocated(json_array())};
}

void ack_writer_free(struct ack_writer *ack_writer)
{
    json_decref(ack_writer->waiting);
}

void ack_writer_write(struct ack_writer *ack_writer, json_t *record, bool wants_ack)
{
    struct buffer line = {0};
    record_format(record, &line);
    ack_writer->written += (long long)line.length;
    output_buffer(&line);
    if (wants_ack)
        json_array_append_new(ack_writer->waiting, json_pack("[OI]", record, ack_writer->written));
}

/* Another writer's bytes count too, which only delays an acknowledgement. */
static int unread(void)
{
    int bytes = 0;
    output_flush();
    return fcntl(STDOUT_FILENO, F_GETPIPE_SZ) > 0 && ioctl(STDOUT_FILENO, FIONREAD, &bytes) == 0
               ? bytes
               : 0;
}

/* Sleeps for that time, unless standard output loses its reader first: then it is true. */
static bool wait_for_hangup(double seconds)
{
    struct timespec span = {(time_t)seconds, (long)((seconds - (double)(time_t)seconds) * 1e9)};
    return ppoll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, &span, NULL) > 0;
}

/* No event tells a writer that its pipe is empty. */
bool ack_writer_wait(double seconds)
{
    double start = clock_monotonic(), waited = 0;
    while (unread() > 0 && waited < seconds && !wait_for_hangup(CLAMP(waited / 4, 50e-6, 0.02)))
        waited = clock_monotonic() - start;
    return unread() == 0;
}

json_t *ack_writer_next_acknowledged(struct ack_writer *ack_writer)
{
    const json_t *first = json_array_get(ack_writer->waiting, 0);
    if (!first || json_integer_value(json_array_get(first, 1)) > ack_writer->written - unread())
        return NULL;
    json_t *record = json_incref(json_array_get(first, 0));
    json_array_remove(ack_writer->waiting, 0);
    return record;
}

size_t ack_writer_waiting(const struct ack_writer *ack_writer)
{
    return json_array_size(ack_writer->waiting);
}

/* Unlike F_OFD_GETLK, this sees the lock through a copy of the reader's own descriptor too. */
bool ack_writer_is_volatile(int fd)
{
    struct flock lock = {.l_type = F_WRLCK};
    return fcntl(fd, F_GETPIPE_SZ) > 0 && fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}
