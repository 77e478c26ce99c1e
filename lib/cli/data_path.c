#include "cli/data_path.h"

#include "cli/error.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *find_in(const char *folder, const char *below, const char *name)
{
    char path[PATH_MAX];
    if (!folder || !*folder ||
        snprintf(path, sizeof path, "%s/%s/%s", folder, below, name) >= PATH_MAX)
        return NULL;
    return access(path, F_OK) == 0 ? cli_allocated(strdup(path)) : NULL;
}

static char *find_beside_program(const char *name)
{
    /* Installed; in build/bin; and in such as build/sanitized/bin. */
    static const char *const places[] = {"../share/nvx", "../../share", "../../../share"};
    char folder[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", folder, sizeof folder);
    char *slash = length > 0 ? memrchr(folder, '/', (size_t)length) : NULL, *path = NULL;
    if (!slash)
        return NULL;
    *slash = '\0';
    for (size_t i = 0; !path && i < COUNT(places); i++)
        path = find_in(folder, places[i], name);
    return path;
}

char *data_path_find_local(const char *name)
{
    const char *config = getenv("XDG_CONFIG_HOME");
    char *path = config && config[0] == '/' ? find_in(config, "nvx", name)
                                            : find_in(getenv("HOME"), ".config/nvx", name);
    return path ? path : find_in("/etc", "nvx", name);
}

char *data_path_find(const char *name)
{
    char *path = data_path_find_local(name);
    return path ? path : find_beside_program(name);
}
