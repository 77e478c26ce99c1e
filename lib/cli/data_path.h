/* The data files that come with the programs, and those that users put in their place. */
#ifndef NVX_CLI_DATA_PATH_H
#define NVX_CLI_DATA_PATH_H

/*
 * The first that exists of $XDG_CONFIG_HOME/nvx/NAME (in ~/.config by default) and /etc/nvx/NAME.
 * The caller frees the path. NULL if there is none.
 */
char *data_path_find_local(const char *name);

/* The same, or else ../share/nvx/NAME from this program's folder, or share/NAME in its source. */
char *data_path_find(const char *name);

#endif
