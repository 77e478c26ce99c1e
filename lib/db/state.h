/*
 * The SQLite database that the programs share; see nvx-state(5).
 *
 * No function here ends the program, because messages must keep flowing when the disk fails. A
 * failure is reported once, through cli_error, and the call returns false; each later call tries
 * again. A damaged file is renamed, and what can be read of it is copied into a new one.
 */
#ifndef NVX_DB_STATE_H
#define NVX_DB_STATE_H

#include "base/util.h"
#include "message/sender.h"

#include <jansson.h>
#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>

struct state;

/*
 * Programs find their folder with state_resolve (config/state_options.h), which calls these.
 * Neither returns NULL. The file is opened, or created, on first use.
 */
struct state *state_open(const char *folder);
struct state *state_open_memory(void);
void state_close(struct state *state);

/* The sources of settings other than the database. state_resolve fills it in; the state owns it. */
struct state_sources {
    char *folder;              /* also if it has no database; NULL for a filter without one */
    const char *folder_source; /* in words */
    struct own_position given; /* by --position and --navarea */
    char *config_path;         /* the nvx.conf that describes this folder, or NULL */
    json_t *config;            /* what that file overrides; see config/config_overrides.h */
};

struct state_sources *state_sources(struct state *state);

/* NULL for a state in memory. */
const char *state_folder(const struct state *state);

/* Whether the database can be used now. One from a newer release cannot. */
bool state_ready(struct state *state);

/* The last failure, in words. */
const char *state_error(const struct state *state);

/*
 * How long to wait for a writer that makes no progress: 5 s unless set. After a timeout, later
 * waits are 20 ms.
 */
void state_set_timeout(struct state *state, double seconds);

/* Whether another process has written since the last call; true at first. Takes microseconds. */
bool state_changed(struct state *state);

/*
 * For poll(2): readable from a write until the next state_changed. It is -1 before the first such
 * call, and while the database fails. So ask state_changed every STATE_POLL_S too.
 */
int state_change_fd(const struct state *state);
enum { STATE_POLL_S = 1 };

/* Reads the whole database, and leaves a damaged one where it is. */
bool state_verify(struct state *state);

/* For damage that SQLite cannot see. The next use of the state replaces the file. */
void state_mark_damaged(struct state *state, const char *cause);

/* Whether this process or another has put a new file in place since the last call. */
bool state_was_replaced(struct state *state);

/*
 * Creates a module's tables, given as CREATE ... IF NOT EXISTS in a static string. Call it before
 * each use of them, because the file may have been replaced. Later calls are very cheap.
 */
bool state_need(struct state *state, const char *tables);

/*
 * Transactions, which nest. After a failure inside one, the later statements do nothing, and
 * state_commit rolls back and returns false. So check once, at the end. Always pair the two calls.
 * A commit is on the disk when it returns. One begun with state_begin_unsynced survives a crash of
 * the program but perhaps not a power cut: use that for what is written every second.
 */
void state_begin(struct state *state);
void state_begin_unsynced(struct state *state);
bool state_commit(struct state *state);

/* Does the work in a transaction, and once more if the first try met a damaged file. */
bool state_transact(struct state *state, void (*work)(struct state *, void *), void *context);

/* A statement with its values: SQL("DELETE FROM t WHERE a = ? AND b = ?", INT(1), TEXT(name)). */
struct sql {
    const char *text;
    const struct sql_value {
        enum { SQL_NULL, SQL_INT, SQL_REAL, SQL_TEXT, SQL_JSON } kind;
        union {
            long long integer;
            double real;
            const char *text;
            const json_t *json;
        };
    } * values; /* from index 1, as SQLite counts */
    int count;
};

#define SQL_VALUES(...) ((const struct sql_value[]){{0}, __VA_ARGS__})
#define SQL(statement, ...)                                                                        \
    ((struct sql){statement, SQL_VALUES(__VA_ARGS__), (int)COUNT(SQL_VALUES(__VA_ARGS__)) - 1})
#define INT(value) ((struct sql_value){SQL_INT, .integer = (value)})
#define REAL(value) ((struct sql_value){SQL_REAL, .real = (value)}) /* NaN is NULL */
#define TEXT(value) ((struct sql_value){SQL_TEXT, .text = (value)}) /* NULL is NULL */
#define JSON(value) ((struct sql_value){SQL_JSON, .json = (value)}) /* kept as text */

bool state_run(struct state *state, struct sql sql);

/* The first column of the first row; the fallback if there is none, it is NULL, or on failure. */
long long state_integer(struct state *state, struct sql sql, long long fallback);
double state_real(struct state *state, struct sql sql, double fallback);
json_t *state_json(struct state *state, struct sql sql); /* a new reference, or NULL */

/*
 *     sqlite3_stmt *rows = state_query(state, SQL(...));
 *     while (state_row(state, rows))
 *         use(sqlite3_column_int(rows, 0), state_column_text(rows, 1));
 *     return state_done(state, rows);
 *
 * Always call state_done, which is false if the query failed. RETURNING gives a new row's key.
 */
sqlite3_stmt *state_query(struct state *state, struct sql sql);
bool state_row(struct state *state, sqlite3_stmt *rows);
bool state_done(struct state *state, sqlite3_stmt *rows);
const char *state_column_text(sqlite3_stmt *rows, int column); /* never NULL */
json_t *state_column_json(sqlite3_stmt *rows, int column);     /* a new reference, or NULL */

#endif
