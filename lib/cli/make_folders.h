/* Creates a folder and those above it, as mkdir -p does. */
#ifndef NVX_CLI_MAKE_FOLDERS_H
#define NVX_CLI_MAKE_FOLDERS_H

#include <stdbool.h>

/* False, with errno, on failure. */
bool make_folders(const char *path);

#endif
