#include "cli/pipe_ack_reader.h"

#include "cli/error.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { MAX_BYTES = 1 << 16 }; /* what input_fill reads at once */

void ack_reader_open(struct ack_reader *ack_reader, int count, char *const *paths)
{
    int ends[2];
    bool standard = count == 0 || (count == 1 && strcmp(paths[0], "-") == 0);
    if (standard && fcntl(STDIN_FILENO, F_GETPIPE_SZ) > 0 && pipe2(ends, O_CLOEXEC) == 0)
        *ack_reader = (struct ack_reader){input_open_fd(ends[0], "standard input"), ends[1], 0};
    else
        *ack_reader = (struct ack_reader){input_open(count, paths), -1, 0};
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
    if (count > 0)
        ack_reader->held = (size_t)count;
    else
        close_copy(ack_reader);
    return true;
}

bool ack_reader_wait(struct ack_reader *ack_reader, double seconds)
{
    if (input_fd(ack_reader->input) < 0)
        return false;
    bool copying = ack_reader->copy_fd >= 0;
    struct pollfd source = {copying ? STDIN_FILENO : input_fd(ack_reader->input), POLLIN, 0};
    if (poll(&source, 1, seconds < 0 ? -1 : (int)(seconds * 1000)) > 0 &&
        (!copying || copy(ack_reader)))
        input_fill(ack_reader->input);
    return true;
}

void ack_reader_acknowledge(struct ack_reader *ack_reader)
{
    char bytes[MAX_BYTES];
    while (ack_reader->held > 0) {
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
