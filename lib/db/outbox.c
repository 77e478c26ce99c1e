#include "db/outbox.h"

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
    long long number; /* the time of adding in microseconds, so that no two runs use the same */
    size_t bytes;
    bool sar, taken, saved;
};

struct outbox {
    struct state *state;
    const struct port_name *port;
    struct entry entries[OUTBOX_MAX_MESSAGES]; /* oldest first */
    size_t count, bytes;
    long long last_number;
    json_t *dropped; /* the numbers of rows that are still to be deleted */
    bool loaded, changed, overflowed;
    double retry_at;
};

static void drop(struct outbox *outbox, size_t index)
{
    struct entry *entry = &outbox->entries[index];
    outbox->bytes -= entry->bytes;
    if (entry->saved)
        json_array_append_new(outbox->dropped, json_integer(entry->number));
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

/* Only what an NRX or a delta needs, so that the text bounds the size. */
static json_t *needed_fields(const struct message *message)
{
    static const char *const fields[] = {"id",     "service",   "subject", "priority",
                                         "khz",    "received",  "end",     "snr_db",
                                         "update", "cancelled", "expired"};
    json_t *record = cli_allocated(json_pack("{ss}", "text", message->text));
    for (size_t i = 0; i < COUNT(fields); i++) {
        json_t *value = json_object_get(message->record, fields[i]);
        if (json_is_number(value) || json_is_boolean(value) ||
            (json_is_string(value) && json_string_length(value) < 64))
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
            cli_error("%s: too many messages are waiting; dropping the oldest",
                      outbox->port->place);
        outbox->overflowed = true;
        drop(outbox, oldest(outbox, false));
    }
    outbox->entries[outbox->count] =
        (struct entry){needed_fields(message), number, bytes, .sar = cause_is_sar(message)};
    outbox->bytes += bytes;
    outbox->last_number = MAX(outbox->last_number, number);
    return &outbox->entries[outbox->count++];
}

void outbox_add(struct outbox *outbox, const struct message *message)
{
    add(outbox, message, MAX(outbox->last_number + 1, (long long)(clock_utc() * 1e6)));
    outbox->changed = true;
}

bool outbox_move(struct state *state, const char *from, const char *to)
{
    return state_need(state, TABLES) &&
           state_run(state,
                     SQL("UPDATE OR IGNORE outbox SET port = ?1 WHERE port = ?2 AND port != ?1",
                         TEXT(to), TEXT(from)));
}

static void adopt_other_names(struct outbox *outbox)
{
    json_t *names =
        state_json(outbox->state, SQL("SELECT json_group_array(DISTINCT port) FROM outbox"));
    for (size_t i = 0; i < json_array_size(names); i++) {
        struct port_name other;
        if (!port_name_parse(&other, json_string_value(json_array_get(names, i))) &&
            port_name_identity(&other) == port_name_identity(outbox->port))
            outbox_move(outbox->state, other.place, outbox->port->place);
    }
    json_decref(names);
}

/* If the database cannot be read at the start, this is tried again until it can. */
static bool load(struct outbox *outbox)
{
    struct state *state = outbox->state;
    if (!state_need(state, TABLES))
        return false;
    adopt_other_names(outbox);
    sqlite3_stmt *rows =
        state_query(state, SQL("SELECT record, number FROM outbox WHERE port = ? ORDER BY number",
                               TEXT(outbox->port->place)));
    while (state_row(state, rows)) {
        json_t *record = state_column_json(rows, 0);
        struct message message;
        if (json_is_object(record) && !message_read(&message, record, clock_utc()))
            add(outbox, &message, sqlite3_column_int64(rows, 1))->saved = true;
        json_decref(record);
    }
    return state_done(state, rows);
}

struct outbox *outbox_open(struct state *state, const struct port_name *port)
{
    struct outbox *outbox = cli_allocated(calloc(1, sizeof *outbox));
    outbox->state = state;
    outbox->port = port;
    outbox->dropped = cli_allocated(json_array());
    outbox_save(outbox);
    return outbox;
}

void outbox_close(struct outbox *outbox)
{
    outbox->retry_at = 0;
    outbox_save(outbox);
    if (outbox->count > 0 && outbox->changed)
        cli_error("%s: messages not sent: %zu", outbox->port->place, outbox->count);
    while (outbox->count > 0)
        drop(outbox, outbox->count - 1);
    json_decref(outbox->dropped);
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

/* A new message must survive a power cut. A deletion that is lost only sends a message twice. */
static bool write_changes(struct outbox *outbox)
{
    struct state *state = outbox->state;
    struct entry *end = outbox->entries + outbox->count;
    const char *port = outbox->port->place;
    bool adds = false;
    for (const struct entry *entry = outbox->entries; entry < end; entry++)
        adds |= !entry->saved;
    (adds ? state_begin : state_begin_unsynced)(state);
    state_need(state, TABLES);
    state_run(
        state,
        SQL("DELETE FROM outbox WHERE port = ? AND number IN (SELECT value FROM json_each(?))",
            TEXT(port), JSON(outbox->dropped)));
    for (const struct entry *entry = outbox->entries; entry < end; entry++)
        if (!entry->saved)
            state_run(state, SQL("REPLACE INTO outbox VALUES (?, ?, ?)", TEXT(port),
                                 INT(entry->number), JSON(entry->record)));
    if (!state_commit(state))
        return false;
    json_array_clear(outbox->dropped);
    for (struct entry *entry = outbox->entries; entry < end; entry++)
        entry->saved = true;
    return true;
}

bool outbox_save(struct outbox *outbox)
{
    if (outbox->state && clock_monotonic() >= outbox->retry_at) {
        outbox->loaded = outbox->loaded || load(outbox);
        outbox->changed = outbox->changed && !(outbox->loaded && write_changes(outbox));
        outbox->retry_at = outbox->changed || !outbox->loaded ? clock_monotonic() + 1 : 0;
    }
    return outbox->count == 0 || !outbox->changed;
}
