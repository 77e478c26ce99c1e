#include "outbox.h"

#include "bridge/cause.h"
#include "cli/clock.h"
#include "cli/error.h"

#include <stdlib.h>
#include <string.h>

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS outbox (port TEXT NOT NULL, number INTEGER NOT NULL,"
    " record TEXT NOT NULL, PRIMARY KEY (port, number))";

struct entry {
    json_t *record;
    long long number;
    size_t bytes;
    bool sar, taken, saved;
};

struct outbox {
    struct state *state;
    const char *port;
    struct entry entries[OUTBOX_MAX_MESSAGES]; /* oldest first */
    size_t count, bytes;
    long long last_number;
    bool changed, overflowed;
    double retry_at;
};

static void drop(struct outbox *outbox, size_t index)
{
    struct entry *entry = &outbox->entries[index];
    outbox->bytes -= entry->bytes;
    outbox->changed = true;
    json_decref(entry->record);
    memmove(entry, entry + 1, (--outbox->count - index) * sizeof *entry);
}

/* The oldest waiting entry of the given kind, else of the other kind; count if there is none. */
static size_t oldest(const struct outbox *outbox, bool sar)
{
    size_t other = outbox->count;
    for (size_t i = 0; i < outbox->count; i++) {
        if (outbox->entries[i].taken)
            continue;
        if (outbox->entries[i].sar == sar)
            return i;
        other = MIN(other, i);
    }
    return other;
}

/* Only what an NRX needs, so that the text bounds the size. */
static json_t *nrx_fields(const struct message *message)
{
    static const char *const fields[] = {"id",  "service",  "subject", "priority",
                                         "khz", "received", "end"};
    json_t *record = cli_allocated(json_pack("{ss}", "text", message->text));
    for (size_t i = 0; i < COUNT(fields); i++) {
        json_t *value = json_object_get(message->record, fields[i]);
        if (json_is_number(value) || (json_is_string(value) && json_string_length(value) < 64))
            json_object_set(record, fields[i], value);
    }
    return record;
}

static struct entry *add(struct outbox *outbox, const struct message *message, long long number)
{
    size_t bytes = strlen(message->text);
    while ((outbox->count == OUTBOX_MAX_MESSAGES || outbox->bytes + bytes > OUTBOX_MAX_BYTES) &&
           oldest(outbox, false) < outbox->count) {
        if (!outbox->overflowed)
            cli_error("%s: too many messages are waiting; dropping the oldest", outbox->port);
        outbox->overflowed = true;
        drop(outbox, oldest(outbox, false));
    }
    outbox->entries[outbox->count] =
        (struct entry){nrx_fields(message), number, bytes, .sar = cause_is_sar(message)};
    outbox->bytes += bytes;
    outbox->last_number = number;
    return &outbox->entries[outbox->count++];
}

void outbox_add(struct outbox *outbox, const struct message *message)
{
    add(outbox, message, outbox->last_number + 1);
    outbox->changed = true;
}

struct outbox *outbox_open(struct state *state, const char *port)
{
    struct outbox *outbox = cli_allocated(calloc(1, sizeof *outbox));
    outbox->state = state;
    outbox->port = port;
    if (!state || !state_need(state, TABLES))
        return outbox;
    sqlite3_stmt *rows = state_query(
        state, SQL("SELECT record, number FROM outbox WHERE port = ? ORDER BY number", TEXT(port)));
    while (state_row(state, rows)) {
        json_t *record = state_column_json(rows, 0);
        struct message message;
        if (json_is_object(record) && !message_read(&message, record, clock_utc()))
            add(outbox, &message, sqlite3_column_int64(rows, 1))->saved = true;
        json_decref(record);
    }
    state_done(state, rows);
    return outbox;
}

void outbox_close(struct outbox *outbox)
{
    outbox->retry_at = 0;
    outbox_save(outbox);
    if (outbox->count > 0 && (!outbox->state || outbox->changed))
        cli_error("%s: messages not sent: %zu", outbox->port, outbox->count);
    while (outbox->count > 0)
        drop(outbox, outbox->count - 1);
    free(outbox);
}

json_t *outbox_take(struct outbox *outbox)
{
    size_t index = oldest(outbox, true);
    if (index == outbox->count) {
        outbox->overflowed = false;
        return NULL;
    }
    outbox->entries[index].taken = true;
    return outbox->entries[index].record;
}

void outbox_sent(struct outbox *outbox)
{
    for (size_t i = outbox->count; i-- > 0;)
        if (outbox->entries[i].taken)
            drop(outbox, i);
}

/* The rows of sent messages are in the gaps between the numbers that remain. */
static void erase_between(struct outbox *outbox, long long after, long long before)
{
    if (before - 1 > after)
        state_run(outbox->state,
                  SQL("DELETE FROM outbox WHERE port = ? AND number > ? AND number < ?",
                      TEXT(outbox->port), INT(after), INT(before)));
}

static void write_changes(struct outbox *outbox)
{
    struct state *state = outbox->state;
    state_begin_unsynced(state);
    state_need(state, TABLES);
    long long previous = 0;
    for (struct entry *entry = outbox->entries; entry < outbox->entries + outbox->count; entry++) {
        erase_between(outbox, previous, entry->number);
        if (!entry->saved)
            state_run(state, SQL("REPLACE INTO outbox VALUES (?, ?, ?)", TEXT(outbox->port),
                                 INT(entry->number), JSON(entry->record)));
        previous = entry->number;
    }
    erase_between(outbox, previous, outbox->last_number + 1);
    outbox->changed = !state_commit(state);
    outbox->retry_at = outbox->changed ? clock_monotonic() + 1 : 0;
    for (size_t i = 0; i < outbox->count; i++)
        outbox->entries[i].saved = !outbox->changed;
}

bool outbox_save(struct outbox *outbox)
{
    if (outbox->state && outbox->changed && clock_monotonic() >= outbox->retry_at)
        write_changes(outbox);
    return !outbox->state || !outbox->changed || outbox->count == 0;
}
