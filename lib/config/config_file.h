/* Reads nvx.conf(5) from the disk, and reports its mistakes. */
#ifndef NVX_CONFIG_CONFIG_FILE_H
#define NVX_CONFIG_CONFIG_FILE_H

#include "config/config.h"

/* As config_parse. It also expands "~/" in the names of files and folders. */
bool config_file_read(struct config *config, const char *path);

/* Writes the error, with its file and line, on standard error. */
void config_file_report(const struct config *config, const char *path);

/* The same, and exits: with 1 if the file could not be read, and otherwise with 2. */
_Noreturn void config_file_exit(const struct config *config, const char *path);

/* For settings that came from options. */
bool config_expand_paths(struct config *config);

#endif
