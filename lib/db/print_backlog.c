#include "db/print_backlog.h"

#include "cli/error.h"
#include "db/locks.h"

#include <unistd.h>

static const char LOCK[] = "print.lock";

bool backlog_is_served(const char *folder)
{
    return device_lock_is_held(folder, LOCK);
}

void backlog_open(struct backlog *backlog, struct state *state)
{
    *backlog = (struct backlog){.disk = {state, cli_allocated(json_array())},
                                .memory = {state_open_memory(), cli_allocated(json_array())},
                                .lock = -1};
    if (state_folder(state)) {
        state_ready(state); /* makes the folder */
        backlog->lock = device_lock_open(state_folder(state), LOCK);
        backlog_try_lock(backlog); /* so that others see at once that the queue has a printer */
    }
}

void backlog_close(struct backlog *backlog)
{
    if (backlog->lock >= 0)
        close(backlog->lock);
    state_close(backlog->memory.state);
    json_decref(backlog->disk.printed);
    json_decref(backlog->memory.printed);
}

void backlog_add(struct backlog *backlog, const json_t *record)
{
    if (!print_queue_add(backlog->disk.state, record) &&
        !print_queue_add(backlog->memory.state, record))
        cli_fail("out of memory");
}

bool backlog_try_lock(struct backlog *backlog)
{
    backlog->has_lock = backlog->has_lock || device_lock_try(backlog->lock);
    return backlog->has_lock;
}

static void remove_printed(struct backlog_queue *queue)
{
    if (json_array_size(queue->printed) > 0 && print_queue_remove(queue->state, queue->printed))
        json_array_clear(queue->printed);
}

static bool peek(struct backlog_queue *queue, struct backlog_entry *entry)
{
    remove_printed(queue);
    entry->queue = queue;
    return print_queue_next(queue->state, queue->printed, &entry->queued);
}

bool backlog_next(struct backlog *backlog, struct backlog_entry *entry)
{
    struct backlog_entry memory;
    bool found = peek(&backlog->disk, entry);
    if (!peek(&backlog->memory, &memory))
        return found;
    if (found && entry->queued.rank < memory.queued.rank) {
        json_decref(memory.queued.record);
    } else {
        json_decref(entry->queued.record);
        *entry = memory;
    }
    return true;
}

void backlog_remove(const struct backlog_entry *entry)
{
    json_array_append_new(entry->queue->printed, json_integer(entry->queued.key));
    remove_printed(entry->queue);
}
