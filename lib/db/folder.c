#include "db/folder.h"

#include "base/buffer.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/make_folders.h"

#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static char *joined(const char *first, const char *joint, const char *last)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s%s%s", first, joint, last);
    return cli_allocated(path.failed ? NULL : path.bytes);
}

char *folder_file(const char *folder, const char *name)
{
    return joined(folder, "/", name);
}

static char *default_folder(void)
{
    const char *base = getenv("XDG_STATE_HOME");
    if (base && base[0] == '/')
        return folder_file(base, "nvx");
    const char *home = getenv("HOME");
    if (!home || !*home) {
        const struct passwd *user = getpwuid(getuid());
        home = user ? user->pw_dir : "";
    }
    return folder_file(home, ".local/state/nvx");
}

char *folder_choose(const char *option, const char *configured, const char **source)
{
    const char *name = option ? option : configured ? configured : getenv("NVX_STATE");
    if (!name || !*name) {
        *source = "the default";
        return default_folder();
    }
    *source = option ? "--state" : configured ? "nvx.conf" : "$NVX_STATE";
    /* SQLite would take this for a URI. */
    return joined(strncmp(name, "file:", 5) == 0 ? "./" : "", "", name);
}

bool folder_is_same(const char *one, const char *other)
{
    struct stat first, second;
    if (stat(one, &first) != 0 || stat(other, &second) != 0)
        return strcmp(one, other) == 0;
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool folder_has_database(const char *folder)
{
    char *path = folder_file(folder, FOLDER_DATABASE);
    bool missing = access(path, F_OK) != 0 && errno == ENOENT;
    free(path);
    return !missing;
}

static int open_or_make(const char *folder)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0 || errno != ENOENT)
        return fd;
    return make_folders(folder) ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
}

int folder_lock(const char *folder, double timeout_s)
{
    int fd = open_or_make(folder);
    double deadline = clock_monotonic() + timeout_s;
    while (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (clock_monotonic() > deadline) {
            close(fd);
            errno = EBUSY;
            return -1;
        }
        usleep(1000);
    }
    return fd;
}

static bool move(const char *from, const char *to, const char *ending)
{
    char *old = joined(from, "", ending), *new = joined(to, "", ending);
    bool moved = rename(old, new) == 0 || errno == ENOENT;
    free(old);
    free(new);
    return moved;
}

char *folder_rename_damaged(const char *path)
{
    char *kept = NULL;
    for (unsigned count = 1; !kept || access(kept, F_OK) == 0; count++) {
        char number[16];
        snprintf(number, sizeof number, "%u", count);
        free(kept);
        kept = joined(path, ".damaged-", number);
    }
    /* The log is moved first, so that after a crash it is not replayed into a new database. */
    if (move(path, kept, "-wal") && move(path, kept, "-shm") && move(path, kept, ""))
        return kept;
    free(kept);
    return NULL;
}
