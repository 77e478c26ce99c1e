#include "db/catalogue.h"

#include "cli/clock.h"
#include "db/archive.h"
#include "db/cancellations.h"
#include "db/settings.h"
#include "db/ship.h"
#include "db/word_index.h"
#include "merge/repeat.h"

#include <math.h>
#include <string.h>

/*
 * nvx-state(5) explains the columns. messages_order holds all that a listing selects by, so that
 * only the records that are listed are read.
 */
static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS messages (key INTEGER PRIMARY KEY AUTOINCREMENT,"
    " revision INTEGER NOT NULL, khz REAL NOT NULL, id TEXT NOT NULL, station INTEGER NOT NULL,"
    " subject INTEGER NOT NULL, received REAL NOT NULL, since REAL NOT NULL, dated REAL NOT NULL,"
    " stored REAL NOT NULL, place REAL NOT NULL, tagged INTEGER NOT NULL, read INTEGER NOT NULL,"
    " is_update INTEGER NOT NULL, record TEXT NOT NULL);"
    "CREATE INDEX IF NOT EXISTS messages_id ON messages (khz, id, since);"
    "CREATE INDEX IF NOT EXISTS messages_revision ON messages (revision);"
    "CREATE INDEX IF NOT EXISTS messages_order ON messages"
    " (place, key, khz, station, subject, received, dated, stored, tagged, read);"
    "CREATE TABLE IF NOT EXISTS archive (identity INTEGER NOT NULL, revision INTEGER NOT NULL,"
    " clock REAL NOT NULL, utc REAL NOT NULL, uptime REAL NOT NULL, boot TEXT NOT NULL,"
    " capacity INTEGER NOT NULL)";

static bool read_clock(struct state *state, struct catalogue *catalogue)
{
    sqlite3_stmt *row = state_query(
        state, SQL("SELECT identity, revision, clock, utc, uptime, boot != ? FROM archive",
                   TEXT(clock_boot_id())));
    bool found = state_row(state, row);
    catalogue->moment = (struct ageing_moment){clock_utc(), clock_monotonic()};
    if (found) {
        struct ageing_moment then = {sqlite3_column_double(row, 3), sqlite3_column_double(row, 4)};
        catalogue->identity = sqlite3_column_int64(row, 0);
        catalogue->revision = sqlite3_column_int64(row, 1);
        catalogue->clock = sqlite3_column_double(row, 2) +
                           ageing_elapsed(then, catalogue->moment, sqlite3_column_int(row, 5));
    } else {
        /* A new archive has no messages, but a salvaged one may. */
        catalogue->revision = state_integer(state, SQL("SELECT max(revision) FROM messages"), 0);
        catalogue->clock =
            state_real(state, SQL("SELECT max(stored) FROM messages"), catalogue->moment.utc);
    }
    return state_done(state, row);
}

/* It is saved twice, so that damage to one table does not undo "keep all". */
static long long read_capacity(struct state *state)
{
    double spare = state_real(state, SQL("SELECT capacity FROM archive"), ARCHIVE_DEFAULT_CAPACITY);
    double capacity = settings_number(state, CATALOGUE_CAPACITY_SETTING, spare);
    return capacity == ARCHIVE_KEEP_ALL
               ? ARCHIVE_KEEP_ALL
               : (long long)CLAMP(capacity, ARCHIVE_MIN_CAPACITY, ARCHIVE_MAX_CAPACITY);
}

bool catalogue_open(struct state *state, double now, struct catalogue *catalogue)
{
    *catalogue = (struct catalogue){.now = now, .capacity = ARCHIVE_DEFAULT_CAPACITY};
    if (!state_need(state, TABLES) || !word_index_need(state) || !cancellations_need(state))
        return false;
    catalogue->capacity = read_capacity(state);
    if (ageing_date_is_set(now) && catalogue->capacity != ARCHIVE_KEEP_ALL)
        catalogue->expired_key =
            state_integer(state,
                          SQL("SELECT max(key) FROM messages INDEXED BY messages_order WHERE dated "
                              "BETWEEN ? AND ?",
                              INT(AGEING_FIRST_SET_DATE), REAL(now - REPEAT_WINDOW)),
                          0);
    return read_clock(state, catalogue);
}

void catalogue_save(struct state *state, const struct catalogue *catalogue)
{
    state_run(
        state,
        SQL("REPLACE INTO archive (rowid, identity, revision, clock, utc, uptime, boot, capacity)"
            " VALUES (1, coalesce(nullif(?, 0), random() | 1), ?, ?, ?, ?, ?, ?)",
            INT(catalogue->identity), INT(catalogue->revision), REAL(catalogue->clock),
            REAL(catalogue->moment.utc), REAL(catalogue->moment.uptime), TEXT(clock_boot_id()),
            INT(catalogue->capacity)));
}

void catalogue_count_time_off(struct state *state, const struct catalogue *catalogue)
{
    static const char SETTING[] = "archive.bridge_time";
    double utc = ship_utc(state);
    if (!ageing_date_is_set(utc))
        return;
    json_t *last = settings_get(state, SETTING);
    if (last && strcmp(record_text(last, "boot", ""), clock_boot_id()) != 0) {
        double passed = ageing_elapsed((struct ageing_moment){record_number(last, "utc", 0), 0},
                                       (struct ageing_moment){utc, 0}, true);
        double counted = catalogue->clock - record_number(last, "clock", 0);
        state_run(state, SQL("UPDATE messages SET stored = stored - ?1"
                             " WHERE ?1 > 0 AND revision <= ?2",
                             REAL(passed - counted), REAL(record_number(last, "revision", 0))));
    }
    json_decref(last);
    json_t *reading = json_pack("{ss sf sf sI}", "boot", clock_boot_id(), "utc", utc, "clock",
                                catalogue->clock, "revision", catalogue->revision);
    settings_set(state, SETTING, reading);
    json_decref(reading);
}

double catalogue_lifetime(const struct catalogue *catalogue)
{
    return catalogue->capacity == ARCHIVE_KEEP_ALL ? NAN : (double)REPEAT_WINDOW;
}
