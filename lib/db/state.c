#include "db/state.h"

#include "cli/error.h"
#include "db/connection.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_MODULES = 32 };

struct state {
    struct connection connection;
    struct state_sources sources;
    int depth, queries;    /* transactions and queries under way */
    bool failed, unsynced; /* of the outermost transaction or query */

    const char *tables[MAX_MODULES]; /* the schemas that state_need has already run */
    size_t table_count;
    unsigned tables_opening, seen_opening;
    long long seen_version;
};

static struct state *create(char *folder)
{
    struct state *state = cli_allocated(calloc(1, sizeof *state));
    connection_init(&state->connection, folder);
    state->sources.given = OWN_POSITION_UNKNOWN;
    return state;
}

struct state *state_open(const char *folder)
{
    return create(cli_allocated(strdup(folder)));
}

struct state *state_open_memory(void)
{
    return create(NULL);
}

void state_close(struct state *state)
{
    if (!state)
        return;
    connection_free(&state->connection);
    free(state->sources.folder);
    free(state->sources.config_path);
    json_decref(state->sources.config);
    free(state);
}

struct state_sources *state_sources(struct state *state)
{
    return &state->sources;
}

const char *state_folder(const struct state *state)
{
    return state->connection.folder;
}

const char *state_error(const struct state *state)
{
    return state->connection.error;
}

void state_set_timeout(struct state *state, double seconds)
{
    state->connection.timeout_s = seconds;
}

bool state_ready(struct state *state)
{
    if (state->depth == 0 && state->queries == 0)
        state->failed = !connection_renew(&state->connection);
    return !state->failed;
}

static bool check(struct state *state, int result)
{
    state->failed |= !connection_check(&state->connection, result);
    return !state->failed;
}

static bool run_text(struct state *state, const char *text)
{
    return !state->failed &&
           check(state, sqlite3_exec(state->connection.database, text, NULL, NULL, NULL));
}

/* Not allowed inside a transaction. */
static void set_synced(struct state *state, bool synced)
{
    sqlite3_exec(state->connection.database,
                 synced ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL", NULL, NULL,
                 NULL);
}

/*
 * A writer keeps the others waiting until the disk has its commit, and a first start creates many
 * tables and indexes. They need no wait of their own: the next synced commit covers them.
 */
static bool create_tables(struct state *state, const char *tables)
{
    if (state->depth > 0)
        return run_text(state, tables);
    set_synced(state, false);
    bool created = run_text(state, tables);
    set_synced(state, true);
    return created;
}

bool state_need(struct state *state, const char *tables)
{
    if (!state_ready(state))
        return false;
    if (state->tables_opening != state->connection.openings)
        state->table_count = 0;
    state->tables_opening = state->connection.openings;
    for (size_t i = 0; i < state->table_count; i++)
        if (state->tables[i] == tables)
            return true;
    if (create_tables(state, tables) && state->table_count < MAX_MODULES)
        state->tables[state->table_count++] = tables;
    return !state->failed;
}

static void begin(struct state *state, bool unsynced)
{
    if (state_ready(state) && state->depth == 0) {
        state->unsynced = unsynced;
        if (unsynced)
            set_synced(state, false);
        run_text(state, "BEGIN IMMEDIATE");
    }
    state->depth++;
}

void state_begin(struct state *state)
{
    begin(state, false);
}

void state_begin_unsynced(struct state *state)
{
    begin(state, true);
}

bool state_commit(struct state *state)
{
    struct connection *connection = &state->connection;
    if (--state->depth > 0 || !connection->database)
        return !state->failed;
    bool wrote = sqlite3_total_changes64(connection->database) != connection->changes;
    if (!run_text(state, "COMMIT")) {
        sqlite3_exec(connection->database, "ROLLBACK", NULL, NULL, NULL);
        state->table_count = 0;
    } else if (!connection_is_current(connection)) {
        connection_fail(connection, "replaced while it was being written");
        state->failed = true;
    } else if (wrote) {
        connection->error_reported = connection->timed_out = false;
    }
    if (state->unsynced)
        set_synced(state, true);
    connection_end_write(connection, !state->failed);
    return !state->failed;
}

bool state_transact(struct state *state, void (*work)(struct state *, void *), void *context)
{
    for (int try = 0;; try++) {
        state_begin(state);
        work(state, context);
        if (state_commit(state))
            return true;
        const struct connection *connection = &state->connection;
        if (try > 0 || state->depth > 0 || !connection->database ||
            connection_is_current(connection))
            return false;
    }
}

static int bind_value(sqlite3_stmt *rows, int place, const struct sql_value *value)
{
    const size_t format = JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15);
    if (value->kind == SQL_INT)
        return sqlite3_bind_int64(rows, place, value->integer);
    if (value->kind == SQL_REAL)
        return sqlite3_bind_double(rows, place, value->real);
    if (value->kind == SQL_TEXT)
        return sqlite3_bind_text(rows, place, value->text, -1, SQLITE_TRANSIENT);
    if (value->kind == SQL_JSON && value->json)
        return sqlite3_bind_text(rows, place, cli_allocated(json_dumps(value->json, format)), -1,
                                 free);
    return SQLITE_OK;
}

sqlite3_stmt *state_query(struct state *state, struct sql sql)
{
    sqlite3_stmt *rows = NULL;
    if (state_ready(state))
        check(state, connection_prepare(&state->connection, sql.text, &rows));
    for (int place = 1; place <= sql.count && place <= sqlite3_bind_parameter_count(rows); place++)
        check(state, bind_value(rows, place, &sql.values[place]));
    state->queries++;
    return rows;
}

bool state_row(struct state *state, sqlite3_stmt *rows)
{
    if (state->failed)
        return false;
    int result = sqlite3_step(rows);
    return check(state, result) && result == SQLITE_ROW;
}

bool state_done(struct state *state, sqlite3_stmt *rows)
{
    int result = connection_release(&state->connection, rows);
    bool done = !state->failed && check(state, result);
    if (--state->queries == 0 && state->depth == 0)
        connection_end_write(&state->connection, done);
    return done;
}

const char *state_column_text(sqlite3_stmt *rows, int column)
{
    const char *text = (const char *)sqlite3_column_text(rows, column);
    return text ? text : "";
}

json_t *state_column_json(sqlite3_stmt *rows, int column)
{
    return json_loads(state_column_text(rows, column), JSON_DECODE_ANY, NULL);
}

bool state_run(struct state *state, struct sql sql)
{
    sqlite3_stmt *rows = state_query(state, sql);
    while (state_row(state, rows))
        continue;
    return state_done(state, rows);
}

static bool has_value(struct state *state, sqlite3_stmt *rows)
{
    return state_row(state, rows) && sqlite3_column_type(rows, 0) != SQLITE_NULL;
}

long long state_integer(struct state *state, struct sql sql, long long fallback)
{
    sqlite3_stmt *rows = state_query(state, sql);
    long long value = has_value(state, rows) ? sqlite3_column_int64(rows, 0) : fallback;
    return state_done(state, rows) ? value : fallback;
}

double state_real(struct state *state, struct sql sql, double fallback)
{
    sqlite3_stmt *rows = state_query(state, sql);
    double value = has_value(state, rows) ? sqlite3_column_double(rows, 0) : fallback;
    return state_done(state, rows) ? value : fallback;
}

json_t *state_json(struct state *state, struct sql sql)
{
    sqlite3_stmt *rows = state_query(state, sql);
    json_t *value = has_value(state, rows) ? state_column_json(rows, 0) : NULL;
    state_done(state, rows);
    return value;
}

bool state_changed(struct state *state)
{
    state_ready(state);
    connection_watch(&state->connection);
    long long version = state->failed ? -1 : state_integer(state, SQL("PRAGMA data_version"), -1);
    if (version < 0 ||
        (version == state->seen_version && state->connection.openings == state->seen_opening))
        return false;
    state->seen_version = version;
    state->seen_opening = state->connection.openings;
    return true;
}

int state_change_fd(const struct state *state)
{
    return state->connection.watch;
}

void state_mark_damaged(struct state *state, const char *cause)
{
    connection_fail(&state->connection, cause);
    state->connection.damaged = state->failed = true;
}

bool state_was_replaced(struct state *state)
{
    bool replaced = state->connection.replaced;
    state->connection.replaced = false;
    return replaced;
}

bool state_verify(struct state *state)
{
    state->connection.leave_damage = true;
    sqlite3_stmt *rows = state_query(state, SQL("PRAGMA integrity_check(1)"));
    if (state_row(state, rows) && strcmp(state_column_text(rows, 0), "ok") != 0)
        state_mark_damaged(state, "damaged: it fails SQLite's integrity check");
    state->connection.leave_damage = false;
    return state_done(state, rows);
}
