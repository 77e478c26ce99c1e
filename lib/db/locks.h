/* Lock files that show which programs run on a state folder. A lock ends with its process. */
#ifndef NVX_DB_LOCKS_H
#define NVX_DB_LOCKS_H

#include <stdbool.h>

enum lock_file {
    LOCK_FILE_RECEIVE, /* the one nvx-receive */
    LOCK_FILE_WATCH,   /* any number of programs that want the receivers' status every second */
};

/*
 * Holds the lock until the descriptor is closed. Returns -1 if the folder is missing or unusable,
 * or, with errno EAGAIN, if another nvx-receive holds it.
 */
int lock_file_take(const char *folder, enum lock_file file);

bool lock_file_is_held(const char *folder, enum lock_file file);

#endif
