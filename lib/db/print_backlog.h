/*
 * The print queue with a fallback in memory. While the disk fails, new records and the keys of
 * printed records are kept in memory, so that no message is lost or printed repeatedly.
 */
#ifndef NVX_DB_PRINT_BACKLOG_H
#define NVX_DB_PRINT_BACKLOG_H

#include "db/print_queue.h"

struct backlog {
    struct backlog_queue {
        struct state *state;
        json_t *printed; /* keys of printed records that are not yet removed */
    } disk, memory;
    int lock;
    bool has_lock;
};

struct backlog_entry {
    struct print_queue_entry queued;
    struct backlog_queue *queue;
};

/* The state stays the caller's. */
void backlog_open(struct backlog *backlog, struct state *state);
void backlog_close(struct backlog *backlog);

void backlog_add(struct backlog *backlog, const json_t *record);

/* Whether this process is the one that prints the shared queue. Once true, it stays so. */
bool backlog_try_lock(struct backlog *backlog);

bool backlog_next(struct backlog *backlog, struct backlog_entry *entry);
void backlog_remove(const struct backlog_entry *entry);

/* For other programs: whether an nvx-print holds the print lock of this state folder. */
bool backlog_is_served(const char *folder);

#endif
