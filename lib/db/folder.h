/* The state folder and the files in it. */
#ifndef NVX_DB_FOLDER_H
#define NVX_DB_FOLDER_H

#include <stdbool.h>

#define FOLDER_DATABASE "nvx.db"

/*
 * The first that is set of --state, "state" in nvx.conf (either may be NULL), $NVX_STATE and the
 * default, as a new string. *source says in words which it was.
 */
char *folder_choose(const char *option, const char *configured, const char **source);

/* Whether two names are of one folder, which need not exist. */
bool folder_is_same(const char *one, const char *other);

/* False only if the database is certainly missing. */
bool folder_has_database(const char *folder);

/* A new string. */
char *folder_file(const char *folder, const char *name);

/*
 * Creates the folder if necessary, and keeps other processes from opening or replacing its database
 * until the descriptor is closed. -1, with errno, on failure.
 */
int folder_lock(const char *folder, double timeout_s);

/* Renames a database and its log. Returns the new name, to be freed; or NULL, with errno. */
char *folder_rename_damaged(const char *path);

#endif
