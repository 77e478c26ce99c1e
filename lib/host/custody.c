#include "host/custody.h"

#include <fcntl.h>
#include <unistd.h>

static bool is_pipe(int fd)
{
    return fcntl(fd, F_GETPIPE_SZ) > 0;
}

void custody_set_unsafe(bool unsafe)
{
    if (is_pipe(STDIN_FILENO))
        fcntl(STDIN_FILENO, F_OFD_SETLK, &(struct flock){.l_type = unsafe ? F_RDLCK : F_UNLCK});
}

/* Unlike F_OFD_GETLK, this sees the lock through a copy of the reader's own descriptor too. */
bool custody_is_unsafe(int fd)
{
    struct flock lock = {.l_type = F_WRLCK};
    return is_pipe(fd) && fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}
