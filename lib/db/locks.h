/* Who is at work on a state folder. These are locks: they write nothing, and end with a process. */
#ifndef NVX_DB_LOCKS_H
#define NVX_DB_LOCKS_H

#include <stdbool.h>

enum presence {
    PRESENCE_RECEIVER, /* the one nvx-receive */
    PRESENCE_WATCHER,  /* any number of programs that want the receivers' status every second */
};

/*
 * Lasts until the descriptor is closed. -1 if the folder is missing or unusable, or, with errno
 * EAGAIN, if it has its receiver already.
 */
int presence_announce(const char *folder, enum presence who);

bool presence_of(const char *folder, enum presence who);

#endif
