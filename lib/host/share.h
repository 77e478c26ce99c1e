/* The data files that come with the programs, and those that users put in their place. */
#ifndef NVX_HOST_SHARE_H
#define NVX_HOST_SHARE_H

/*
 * The first that exists of $XDG_CONFIG_HOME/nvx/NAME (in ~/.config by default), /etc/nvx/NAME,
 * ../share/nvx/NAME from this program's folder, and share/NAME in the source tree that it was built
 * in. The caller frees the path. NULL if there is none.
 */
char *share_find(const char *name);

#endif
