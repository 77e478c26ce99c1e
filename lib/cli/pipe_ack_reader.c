#include "cli/pipe_ack_reader.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/pipe_ack_writer.h"
#include "cli/records.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { MAX_BYTES = 1 << 16 }; /* what input_fill reads at once */
/* How long a filter waits for the next program: normally, and when that has fallen behind. */
static const double FORWARD_WAIT_S = 2, FORWARD_SHORT_WAIT_S = 0.02;

void ack_reader_open(struct ack_reader *ack_reader, int count, char *const *paths)
{
    int ends[2];
    bool standard = count == 0 || (count == 1 && strcmp(paths[0], "-") == 0);
    if (standard && fcntl(STDIN_FILENO, F_GETPIPE_SZ) > 0 && pipe2(ends, O_CLOEXEC) == 0)
        *ack_reader =
            (struct ack_reader){input_open_fd(ends[0], "standard input"), .copy_fd = ends[1]};
    else
        *ack_reader = (struct ack_reader){input_open(count, paths), .copy_fd = -1};
}

static void close_copy(struct ack_reader *ack_reader)
{
    if (ack_reader->copy_fd >= 0)
        close(ack_reader->copy_fd);
    ack_reader->copy_fd = -1;
}

void ack_reader_close(struct ack_reader *ack_reader)
{
    close_copy(ack_reader);
    input_close(ack_reader->input);
}

/* True if the input now has bytes to read, or its end. */
static bool copy(struct ack_reader *ack_reader)
{
    ssize_t count = tee(STDIN_FILENO, ack_reader->copy_fd, MAX_BYTES, SPLICE_F_NONBLOCK);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return false;
    if (count < 0)
        cli_error("standard input: %s", strerror(errno));
    ack_reader->held_since = clock_monotonic();
    if (count > 0)
        ack_reader->held = (size_t)count;
    else
        close_copy(ack_reader);
    return true;
}

int ack_reader_fd(const struct ack_reader *ack_reader)
{
    if (ack_reader->held > 0)
        return -1;
    return ack_reader->copy_fd >= 0 ? STDIN_FILENO : input_fd(ack_reader->input);
}

bool ack_reader_wait(struct ack_reader *ack_reader, double seconds)
{
    if (input_fd(ack_reader->input) < 0)
        return false;
    bool copying = ack_reader->copy_fd >= 0;
    struct pollfd source = {ack_reader_fd(ack_reader), POLLIN, 0};
    output_before_read(source.fd);
    if (poll(&source, 1, seconds < 0 ? -1 : (int)(seconds * 1000)) > 0 &&
        (!copying || copy(ack_reader)))
        input_fill(ack_reader->input);
    return true;
}

void ack_reader_acknowledge(struct ack_reader *ack_reader)
{
    char bytes[MAX_BYTES];
    while (ack_reader->held > 0) {
        output_flush();
        ssize_t count = read(STDIN_FILENO, bytes, ack_reader->held);
        if (count > 0)
            ack_reader->held -= (size_t)count;
        else if (count == 0 || errno != EINTR)
            ack_reader->held = 0;
    }
}

void ack_reader_set_volatile(bool is_volatile)
{
    if (fcntl(STDIN_FILENO, F_GETPIPE_SZ) > 0)
        fcntl(STDIN_FILENO, F_OFD_SETLK,
              &(struct flock){.l_type = is_volatile ? F_RDLCK : F_UNLCK});
}

void ack_reader_settle(struct ack_reader *ack_reader, bool delivered, double hold_s)
{
    if (!delivered && !ack_reader->is_volatile &&
        clock_monotonic() < ack_reader->held_since + hold_s)
        return;
    if (ack_reader->is_volatile == delivered)
        ack_reader_set_volatile(!delivered);
    ack_reader->is_volatile = !delivered;
    ack_reader_acknowledge(ack_reader);
}

void ack_reader_forward(struct ack_reader *ack_reader)
{
    if (ack_reader->held == 0)
        return;
    bool taken = ack_writer_wait(ack_reader->is_volatile ? FORWARD_SHORT_WAIT_S : FORWARD_WAIT_S);
    ack_reader_settle(ack_reader, taken && !ack_writer_is_volatile(STDOUT_FILENO), 0);
}

json_t *ack_reader_next_record(struct ack_reader *ack_reader, struct message *message)
{
    do {
        for (struct line line; input_take(ack_reader->input, &line);) {
            json_t *record = records_parse(ack_reader->input, &line, message);
            if (record)
                return record;
        }
        if (ack_reader->forwards)
            ack_reader_forward(ack_reader);
        else
            ack_reader_acknowledge(ack_reader);
    } while (ack_reader_wait(ack_reader, -1));
    return NULL;
}
