/*
 * The print queue as nvx-print sees it. While the disk fails, new records wait in memory, and what
 * has been printed is remembered there, so that nothing is lost or printed for ever.
 */
#ifndef NVX_DB_PRINT_BACKLOG_H
#define NVX_DB_PRINT_BACKLOG_H

#include "db/print_queue.h"

struct backlog {
    struct backlog_queue {
        struct state *state;
        json_t *printed; /* keys that are still to be taken off it */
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

/* For another program: whether some nvx-print has the turn on this state folder. */
bool backlog_is_served(const char *folder);

#endif
