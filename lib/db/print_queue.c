#include "db/print_queue.h"

#include "bridge/cause.h"
#include "cli/error.h"
#include "message/message.h"

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS print_queue ("
    "  key INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  rank INTEGER NOT NULL,"
    "  begun INTEGER NOT NULL DEFAULT 0,"
    "  record TEXT NOT NULL);"
    "CREATE INDEX IF NOT EXISTS print_queue_order ON print_queue (rank, key);"
    "CREATE INDEX IF NOT EXISTS print_queue_begun ON print_queue (begun) WHERE begun = 1";

/* To print the whole archive takes hours, which must not delay new messages. */
static int rank_of(json_t *record)
{
    enum { SAR, NEW, FROM_ARCHIVE };
    struct message message = {.record = record, .subject = record_text(record, "subject", "")[0]};
    int kind = cause_is_sar(&message) ? SAR : json_object_get(record, "key") ? FROM_ARCHIVE : NEW;
    return 2 * kind + (record_number(record, "khz", 0) != KHZ_INTERNATIONAL);
}

static void insert(struct state *state, void *record)
{
    state_need(state, TABLES);
    long long key =
        state_integer(state,
                      SQL("INSERT INTO print_queue (rank, record) VALUES (?, ?) RETURNING key",
                          INT(rank_of(record)), JSON(record)),
                      0);
    if (state_integer(
            state,
            SQL("DELETE FROM print_queue WHERE key <= ? RETURNING key", INT(key - PRINT_QUEUE_MAX)),
            0) > 0)
        cli_error("the print queue is full; dropping the oldest message");
}

bool print_queue_add(struct state *state, const json_t *record)
{
    return state_transact(state, insert, (void *)record);
}

long long print_queue_length(struct state *state)
{
    return state_need(state, TABLES)
               ? state_integer(state, SQL("SELECT count(*) FROM print_queue"), 0)
               : 0;
}

bool print_queue_next(struct state *state, const json_t *skipped, struct print_queue_entry *entry)
{
    *entry = (struct print_queue_entry){0};
    if (!state_need(state, TABLES))
        return false;
    sqlite3_stmt *rows = state_query(
        state, SQL("SELECT key, rank, record, EXISTS (SELECT 1 FROM print_queue WHERE begun = 1)"
                   " FROM print_queue WHERE key NOT IN (SELECT value FROM json_each(?))"
                   " ORDER BY rank, key",
                   JSON(skipped)));
    while (!entry->record && state_row(state, rows))
        *entry = (struct print_queue_entry){sqlite3_column_int64(rows, 0),
                                            state_column_json(rows, 2), sqlite3_column_int(rows, 1),
                                            sqlite3_column_int(rows, 3) != 0};
    state_done(state, rows);
    return entry->record != NULL;
}

bool print_queue_begin(struct state *state, long long key)
{
    state_begin_unsynced(state);
    state_need(state, TABLES);
    state_run(state, SQL("UPDATE print_queue SET begun = 0 WHERE begun = 1"));
    state_run(state, SQL("UPDATE print_queue SET begun = 1 WHERE key = ?", INT(key)));
    return state_commit(state);
}

bool print_queue_remove(struct state *state, const json_t *keys)
{
    return state_need(state, TABLES) &&
           state_run(state, SQL("DELETE FROM print_queue"
                                " WHERE key IN (SELECT value FROM json_each(?))",
                                JSON(keys)));
}
