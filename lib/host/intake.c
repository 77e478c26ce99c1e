#include "host/intake.h"

#include "host/cli.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { MOST_BYTES = 1 << 16 }; /* what input_fill reads at once */

void intake_open(struct intake *intake, int count, char *const *paths)
{
    int ends[2];
    bool standard = count == 0 || (count == 1 && strcmp(paths[0], "-") == 0);
    if (standard && fcntl(STDIN_FILENO, F_GETPIPE_SZ) > 0 && pipe2(ends, O_CLOEXEC) == 0)
        *intake = (struct intake){input_open_fd(ends[0], "standard input"), ends[1], 0};
    else
        *intake = (struct intake){input_open(count, paths), -1, 0};
}

static void close_copy(struct intake *intake)
{
    if (intake->copy_fd >= 0)
        close(intake->copy_fd);
    intake->copy_fd = -1;
}

void intake_close(struct intake *intake)
{
    close_copy(intake);
    input_close(intake->input);
}

/* True if the input now has bytes to read, or its end. */
static bool copy(struct intake *intake)
{
    ssize_t count = tee(STDIN_FILENO, intake->copy_fd, MOST_BYTES, SPLICE_F_NONBLOCK);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return false;
    if (count < 0)
        cli_error("standard input: %s", strerror(errno));
    if (count > 0)
        intake->held = (size_t)count;
    else
        close_copy(intake);
    return true;
}

bool intake_wait(struct intake *intake, double seconds)
{
    if (input_fd(intake->input) < 0)
        return false;
    bool copying = intake->copy_fd >= 0;
    struct pollfd source = {copying ? STDIN_FILENO : input_fd(intake->input), POLLIN, 0};
    if (poll(&source, 1, seconds < 0 ? -1 : (int)(seconds * 1000)) > 0 &&
        (!copying || copy(intake)))
        input_fill(intake->input);
    return true;
}

void intake_release(struct intake *intake)
{
    char bytes[MOST_BYTES];
    while (intake->held > 0) {
        ssize_t count = read(STDIN_FILENO, bytes, intake->held);
        if (count > 0)
            intake->held -= (size_t)count;
        else if (count == 0 || errno != EINTR)
            intake->held = 0;
    }
}

void intake_set_unsafe(bool unsafe)
{
    if (fcntl(STDIN_FILENO, F_GETPIPE_SZ) > 0)
        fcntl(STDIN_FILENO, F_OFD_SETLK, &(struct flock){.l_type = unsafe ? F_RDLCK : F_UNLCK});
}
