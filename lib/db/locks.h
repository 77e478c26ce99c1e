/* Who is at work on a state folder. These are locks: they write nothing, and end with a process. */
#ifndef NVX_DB_LOCKS_H
#define NVX_DB_LOCKS_H

#include <stdbool.h>

enum lock_file {
    LOCK_FILE_RECEIVE, /* the one nvx-receive */
    LOCK_FILE_WATCH,   /* any number of programs that want the receivers' status every second */
};

/*
 * Lasts until the descriptor is closed. -1 if the folder is missing or unusable, or, with errno
 * EAGAIN, if it has its receiver already.
 */
int lock_file_take(const char *folder, enum lock_file who);

bool lock_file_is_held(const char *folder, enum lock_file who);

#endif
