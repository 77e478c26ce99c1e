#include "db/locks.h"

#include "db/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

static const char *const NAMES[] = {
    [LOCK_FILE_RECEIVE] = "receive.lock", [LOCK_FILE_WATCH] = "watch.lock"};

static int open_lock(const char *folder, const char *name, int flags)
{
    char *path = folder_file(folder, name);
    int fd = open(path, flags | O_CLOEXEC, 0666);
    free(path);
    return fd;
}

int lock_file_take(const char *folder, enum lock_file file)
{
    bool exclusive = file == LOCK_FILE_RECEIVE;
    int fd = open_lock(folder, NAMES[file], O_CREAT | (exclusive ? O_RDWR : O_RDONLY));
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
    int fd = open_lock(folder, NAMES[file], O_RDONLY);
    if (fd < 0)
        return false;
    bool present = fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    close(fd);
    return present;
}

int device_lock_open(const char *folder, const char *name)
{
    return open_lock(folder, name, O_RDONLY | O_CREAT);
}

bool device_lock_try(int fd)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool device_lock_is_held(const char *folder, const char *name)
{
    int fd = open_lock(folder, name, O_RDONLY);
    bool held = fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) != 0;
    if (fd >= 0)
        close(fd);
    return held;
}
