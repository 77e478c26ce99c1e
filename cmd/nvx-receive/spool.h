/*
 * The spool file of an output queue, so that its messages survive the death of nvx-receive. Each
 * message is appended as a line, and the file is emptied whenever the queue has no message left.
 *
 * Nothing here waits for the disk, because the event loop must keep the samples flowing. Errors are
 * ignored: a faulty state folder is reported by the outputs, and the queue works without the file.
 */
#ifndef NVX_RECEIVE_SPOOL_H
#define NVX_RECEIVE_SPOOL_H

#include <jansson.h>
#include <stdbool.h>

struct spool {
    int fd;
    bool is_empty, has_failed;
};

#define SPOOL_NONE ((struct spool){.fd = -1, .is_empty = true})

/* Opens FOLDER/NAME.spool, and appends the records in it to the array. */
void spool_open(struct spool *spool, const char *folder, const char *name, json_t *records);

/* Waits until the file is on the disk. */
void spool_close(struct spool *spool);

void spool_append(struct spool *spool, const json_t *record);
void spool_clear(struct spool *spool);

/* Whether the file has all that was appended. */
bool spool_works(const struct spool *spool);

#endif
