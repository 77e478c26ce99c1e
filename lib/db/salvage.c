#include "db/salvage.h"

#include "base/buffer.h"

#include <limits.h>
#include <stdbool.h>

static sqlite3_stmt *prepare_for(sqlite3 *database, const char *format, const char *table,
                                 const char *more)
{
    sqlite3_stmt *statement = NULL;
    char *text = sqlite3_mprintf(format, table, more);
    if (text)
        sqlite3_prepare_v2(database, text, -1, &statement, NULL);
    sqlite3_free(text);
    return statement;
}

static sqlite3_stmt *prepare_insert(sqlite3 *fresh, const char *table, int columns)
{
    struct buffer marks = {0};
    for (int i = 0; i < columns; i++)
        buffer_add_text(&marks, i ? ",?" : "?");
    sqlite3_stmt *insert =
        prepare_for(fresh, "INSERT OR IGNORE INTO \"%w\" VALUES (%s)", table, buffer_text(&marks));
    buffer_free(&marks);
    return insert;
}

/* Copies from row number *next on, and moves that past each row. True if it reached the end. */
static bool copy_run(sqlite3_stmt *rows, sqlite3_stmt *insert, long long *next)
{
    int result;
    sqlite3_reset(rows);
    sqlite3_bind_int64(rows, 1, *next);
    while ((result = sqlite3_step(rows)) == SQLITE_ROW) {
        long long row = sqlite3_column_int64(rows, 0);
        if (row < *next || row == LLONG_MAX)
            return false;
        *next = row + 1;
        for (int i = 1; i < sqlite3_column_count(rows); i++)
            sqlite3_bind_value(insert, i, sqlite3_column_value(rows, i));
        sqlite3_step(insert);
        sqlite3_reset(insert);
    }
    return result == SQLITE_DONE;
}

/* Skips unreadable rows, in steps that grow while nothing can be read. */
static void copy_table(sqlite3 *damaged, sqlite3 *fresh, const char *table)
{
    enum { MAX_TRIES = 100000 };
    sqlite3_stmt *rows = prepare_for(
        damaged, "SELECT rowid, * FROM \"%w\" WHERE rowid >= ? ORDER BY rowid", table, NULL);
    sqlite3_stmt *insert = prepare_insert(fresh, table, sqlite3_column_count(rows) - 1);
    long long next = 0, misses = 0;
    for (int try = 0; rows && insert && try < MAX_TRIES && next < LLONG_MAX / 2; try++) {
        long long from = next;
        if (copy_run(rows, insert, &next))
            break;
        misses = next == from ? misses + 1 : 0;
        next += next < LLONG_MAX / 2 ? 1 + misses / 64 : 0;
    }
    sqlite3_finalize(insert);
    sqlite3_finalize(rows);
}

void salvage_copy(const char *damaged_path, sqlite3 *fresh)
{
    sqlite3 *damaged = NULL;
    sqlite3_stmt *parts = NULL;
    if (sqlite3_open_v2(damaged_path, &damaged, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK) {
        /* With this, SQLite also reads a file that is shorter than its header says. */
        sqlite3_db_config(damaged, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, NULL);
        sqlite3_prepare_v2(damaged,
                           "SELECT sql, name, type = 'table' FROM sqlite_schema"
                           " WHERE sql LIKE 'CREATE %' AND name NOT LIKE 'sqlite%'"
                           " AND name NOT GLOB 'cache_*'",
                           -1, &parts, NULL);
    }
    sqlite3_exec(fresh, "BEGIN", NULL, NULL, NULL);
    while (sqlite3_step(parts) == SQLITE_ROW) {
        const char *create = (const char *)sqlite3_column_text(parts, 0);
        /* This fails, harmlessly, for a table that a migration has already created. */
        sqlite3_exec(fresh, create, NULL, NULL, NULL);
        if (sqlite3_column_int(parts, 2))
            copy_table(damaged, fresh, (const char *)sqlite3_column_text(parts, 1));
    }
    if (sqlite3_exec(fresh, "COMMIT", NULL, NULL, NULL) != SQLITE_OK)
        sqlite3_exec(fresh, "ROLLBACK", NULL, NULL, NULL);
    sqlite3_finalize(parts);
    sqlite3_close(damaged);
}
