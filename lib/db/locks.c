#include "db/locks.h"

#include "db/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static int open_lock(const char *folder, enum lock_file file, int flags)
{
    char *path = folder_file(folder, file == LOCK_FILE_RECEIVE ? "receive.lock" : "watch.lock");
    int fd = open(path, flags | O_CLOEXEC, 0666);
    free(path);
    return fd;
}

int lock_file_take(const char *folder, enum lock_file file)
{
    bool exclusive = file == LOCK_FILE_RECEIVE;
    int fd = open_lock(folder, file, O_CREAT | (exclusive ? O_RDWR : O_RDONLY));
    if (fd < 0 ||
        fcntl(fd, F_OFD_SETLK, &(struct flock){.l_type = exclusive ? F_WRLCK : F_RDLCK}) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

bool lock_file_is_held(const char *folder, enum lock_file file)
{
    struct flock lock = {.l_type = F_WRLCK};
    int fd = open_lock(folder, file, O_RDONLY);
    if (fd < 0)
        return false;
    bool present = fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    close(fd);
    return present;
}
