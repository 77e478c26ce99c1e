#include "host/handover.h"

#include "host/cli.h"
#include "host/clock.h"
#include "host/output.h"
#include "message/record.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

void handover_init(struct handover *handover)
{
    *handover = (struct handover){.is_pipe = fcntl(STDOUT_FILENO, F_GETPIPE_SZ) > 0,
                                  .waiting = cli_allocated(json_array())};
}

void handover_free(struct handover *handover)
{
    json_decref(handover->waiting);
}

void handover_write(struct handover *handover, json_t *record, bool wants_receipt)
{
    struct buffer line = {0};
    record_format(record, &line);
    handover->written += (long long)line.length;
    output_buffer(&line);
    if (wants_receipt)
        json_array_append_new(handover->waiting, json_pack("[OI]", record, handover->written));
}

/* Another writer's bytes count too, which only delays a receipt. */
static int unread(const struct handover *handover)
{
    int bytes = 0;
    return handover->is_pipe && ioctl(STDOUT_FILENO, FIONREAD, &bytes) == 0 ? bytes : 0;
}

bool handover_reader_leaves(double seconds)
{
    struct timespec span = {(time_t)seconds, (long)((seconds - (double)(time_t)seconds) * 1e9)};
    return ppoll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, &span, NULL) > 0;
}

/* No event tells a writer that its pipe is empty. */
void handover_wait(const struct handover *handover, double seconds)
{
    double start = clock_steady(), waited = 0;
    while (unread(handover) > 0 && waited < seconds &&
           !handover_reader_leaves(CLAMP(waited / 4, 50e-6, 0.02)))
        waited = clock_steady() - start;
}

json_t *handover_next_receipt(struct handover *handover)
{
    const json_t *first = json_array_get(handover->waiting, 0);
    if (!first ||
        json_integer_value(json_array_get(first, 1)) > handover->written - unread(handover))
        return NULL;
    json_t *record = json_incref(json_array_get(first, 0));
    json_array_remove(handover->waiting, 0);
    return record;
}

size_t handover_waiting(const struct handover *handover)
{
    return json_array_size(handover->waiting);
}

/* Unlike F_OFD_GETLK, this sees the lock through a copy of the reader's own descriptor too. */
bool handover_is_unsafe(int fd)
{
    struct flock lock = {.l_type = F_WRLCK};
    return fcntl(fd, F_GETPIPE_SZ) > 0 && fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}
