/* The folder of --save: the names of its files, and the limit on its size. */
#ifndef NVX_DEMOD_SAVE_FOLDER_H
#define NVX_DEMOD_SAVE_FOLDER_H

#include "base/buffer.h"

struct save_folder {
    const char *path;
    double limit_bytes; /* may be infinite */
    bool failing;       /* a failure was reported, and no file has been saved since */
};

/* Creates a file, and the folder if needed. Returns its descriptor, or -1 after reporting why. */
int save_folder_create(struct save_folder *folder, double time, double khz, struct buffer *path);

/* Call it when the file is closed, with the reason if it is incomplete. Enforces the limit. */
void save_folder_finish(struct save_folder *folder, const char *path, const char *failure);

#endif
