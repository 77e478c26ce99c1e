#include "cli/make_folders.h"

#include "cli/error.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool make_folders(const char *path)
{
    char *copy = cli_allocated(strdup(path));
    int cause = 0;
    for (size_t end = 1; path[end - 1] && !cause; end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        copy[end] = '\0';
        if (mkdir(copy, 0777) != 0 && errno != EEXIST)
            cause = errno;
        copy[end] = path[end];
    }
    free(copy);
    errno = cause;
    return cause == 0;
}
