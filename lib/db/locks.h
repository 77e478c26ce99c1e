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

/*
 * The lock on a printer or a radio, which a process may have to try many times. The first gives -1
 * on failure. The second is false only while another process has the lock, because a folder without
 * locks must not stop the printing or the tuning.
 */
int device_lock_open(const char *folder, const char *name);
bool device_lock_try(int fd);

bool device_lock_is_held(const char *folder, const char *name);

#endif
