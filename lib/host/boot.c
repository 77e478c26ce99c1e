#include "host/boot.h"

#include <stdio.h>

const char *boot_id(void)
{
    static char id[40];
    FILE *file = id[0] ? NULL : fopen("/proc/sys/kernel/random/boot_id", "re");
    if (file) {
        if (fscanf(file, "%39[0-9a-f-]", id) != 1)
            id[0] = '\0';
        fclose(file);
    }
    return id;
}
