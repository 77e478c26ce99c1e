#include "db/print_backlog.h"

#include "cli/error.h"
#include "db/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

static int open_lock(const char *folder, int flags)
{
    char *path = folder_file(folder, "print.lock");
    int fd = open(path, O_RDONLY | O_CLOEXEC | flags, 0666);
    free(path);
    return fd;
}

bool backlog_is_served(const char *folder)
{
    int lock = open_lock(folder, 0);
    bool taken = lock >= 0 && flock(lock, LOCK_SH | LOCK_NB) != 0;
    if (lock >= 0)
        close(lock);
    return taken;
}

void backlog_open(struct backlog *backlog, struct state *state)
{
    *backlog = (struct backlog){.shared = {state, cli_allocated(json_array())},
                                .spare = {state_open_memory(), cli_allocated(json_array())},
                                .lock = -1};
    if (state_folder(state)) {
        state_ready(state); /* makes the folder */
        backlog->lock = open_lock(state_folder(state), O_CREAT);
        backlog_take_turn(backlog); /* so that others see at once that the queue is served */
    }
}

void backlog_close(struct backlog *backlog)
{
    if (backlog->lock >= 0)
        close(backlog->lock);
    state_close(backlog->spare.state);
    json_decref(backlog->shared.printed);
    json_decref(backlog->spare.printed);
}

void backlog_add(struct backlog *backlog, const json_t *record)
{
    if (!queue_add(backlog->shared.state, record) && !queue_add(backlog->spare.state, record))
        cli_fail("out of memory");
}

bool backlog_take_turn(struct backlog *backlog)
{
    /* Where no lock can be had, to print twice is better than not at all. */
    if (!backlog->has_turn)
        backlog->has_turn = flock(backlog->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
    return backlog->has_turn;
}

static void tidy(struct shelf *shelf)
{
    if (json_array_size(shelf->printed) > 0 && queue_remove(shelf->state, shelf->printed))
        json_array_clear(shelf->printed);
}

static bool look(struct shelf *shelf, struct backlog_entry *entry)
{
    tidy(shelf);
    entry->shelf = shelf;
    return queue_next(shelf->state, shelf->printed, &entry->queued);
}

bool backlog_next(struct backlog *backlog, struct backlog_entry *entry)
{
    struct backlog_entry spare;
    bool found = look(&backlog->shared, entry);
    if (!look(&backlog->spare, &spare))
        return found;
    if (found && entry->queued.rank < spare.queued.rank) {
        json_decref(spare.queued.record);
    } else {
        json_decref(entry->queued.record);
        *entry = spare;
    }
    return true;
}

void backlog_remove(const struct backlog_entry *entry)
{
    json_array_append_new(entry->shelf->printed, json_integer(entry->queued.key));
    tidy(entry->shelf);
}
