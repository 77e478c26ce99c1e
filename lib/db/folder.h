/* The state folder and the files in it. */
#ifndef NVX_DB_FOLDER_H
#define NVX_DB_FOLDER_H

#include <stdbool.h>

/* Each is a new string. folder_named is NULL if neither the option nor $NVX_STATE names one. */
char *folder_named(const char *option);
char *folder_default(void);
char *folder_file(const char *folder, const char *name);

/*
 * Creates the folder if necessary, and keeps other processes from opening or replacing its database
 * until the descriptor is closed. -1, with errno, on failure.
 */
int folder_lock(const char *folder, double timeout_s);

/* Renames a database and its log. Returns the new name, to be freed; or NULL, with errno. */
char *folder_rename_damaged(const char *path);

#endif
