#include "db/cancellations.h"

#include "base/utc.h"
#include "warning/notice.h"

#include <math.h>
#include <stdio.h>

enum {
    BROADCAST_S = 42 * DAY, /* the longest that NAVTEX repeats a warning */
    CLEAN_UP_EVERY = 1024,  /* keys */
};

/* A row is not deleted with its message, because a better copy may take over the key. */
static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS standing (key INTEGER PRIMARY KEY, series TEXT, year INTEGER,"
    " expires REAL, cancelled_by TEXT);"
    "CREATE INDEX IF NOT EXISTS standing_series ON standing (series) WHERE series IS NOT NULL;"
    "CREATE TABLE IF NOT EXISTS cancellations (by_key INTEGER NOT NULL, by_id TEXT NOT NULL,"
    " khz REAL NOT NULL, received REAL NOT NULL, id TEXT, series TEXT, year INTEGER);"
    "CREATE INDEX IF NOT EXISTS cancellations_by ON cancellations (by_key);"
    "CREATE INDEX IF NOT EXISTS cancellations_id ON cancellations (id, received);"
    "CREATE INDEX IF NOT EXISTS cancellations_series ON cancellations (series, received)";

/*
 * Ids are reused, so a cancellation applies to the last text that had the id before it, and only if
 * the two do not give different warning numbers.
 */
static const char CANCEL_BY_ID[] =
    "INSERT INTO standing (key, cancelled_by) SELECT m.key, c.by_id FROM cancellations c"
    " CROSS JOIN messages m ON m.khz = c.khz AND m.id = c.id"
    " LEFT JOIN standing s ON s.key = m.key"
    " WHERE c.rowid = ?1 AND (m.received, m.key) < (c.received, c.by_key) AND m.key != c.by_key"
    " AND coalesce(s.series = c.series, substr(c.id, 1, 1) = substr(c.by_id, 1, 1))"
    " AND json_extract(m.record, '$.text') = (SELECT json_extract(record, '$.text')"
    "  FROM messages WHERE khz = c.khz"
    "  AND id = c.id AND (received, key) < (c.received, c.by_key) AND received >= c.received - ?2"
    "  ORDER BY received DESC, key DESC LIMIT 1)"
    " ON CONFLICT DO UPDATE SET cancelled_by = excluded.cancelled_by";

/* Numbers start again each year, so one without its year counts only for the weeks before. */
static const char CANCEL_BY_SERIES[] =
    "UPDATE standing SET cancelled_by = found.by_id FROM (SELECT s.key, c.by_id"
    " FROM cancellations c CROSS JOIN standing s ON s.series = c.series"
    " CROSS JOIN messages m ON m.key = s.key"
    " WHERE c.rowid = ?1 AND m.key != c.by_key AND coalesce(s.year = c.year,"
    " (m.received, m.key) < (c.received, c.by_key) AND m.received >= c.received - ?2)) found"
    " WHERE standing.key = found.key";

bool cancellations_need(struct state *state)
{
    return state_need(state, TABLES);
}

enum { SERIES_SIZE = CITATION_NAME_SIZE + 48 };

/*
 * Each station has its series for each subject, but L continues A. Outside NAVTEX the name alone
 * identifies a series. Returns text, or NULL if there is none.
 */
static const char *series_of(const struct citation *citation, const struct message *message,
                             char text[SERIES_SIZE])
{
    bool navtex = message->service == SERVICE_NAVTEX;
    if (!citation->number || (!navtex && !citation->name[0]))
        return NULL;
    const char *id = citation->id[0] ? citation->id : navtex ? message->id : "--";
    snprintf(text, SERIES_SIZE, "%.10g %c%c %s %d", navtex ? message->khz : 0, id[0],
             id[1] == 'L' ? 'A' : id[1], citation->name, citation->number);
    return text;
}

static double year_of(const struct citation *citation)
{
    return citation->year < 0 ? NAN : (double)citation->year;
}

static void apply_found(struct state *state, struct sql cancellations)
{
    sqlite3_stmt *rows = state_query(state, cancellations);
    while (state_row(state, rows))
        state_run(state, SQL(sqlite3_column_int(rows, 1) ? CANCEL_BY_ID : CANCEL_BY_SERIES,
                             INT(sqlite3_column_int64(rows, 0)), INT(BROADCAST_S)));
    state_done(state, rows);
}

static void note_cancellations(struct state *state, long long key, const struct message *message,
                               const struct notice *notice)
{
    char series[SERIES_SIZE];
    state_run(state, SQL("DELETE FROM cancellations WHERE by_key = ?", INT(key)));
    for (const struct citation *at = notice->cancelled; at < notice->cancelled + notice->count;
         at++)
        if (!at->id[0] || message->service == SERVICE_NAVTEX)
            state_run(state,
                      SQL("INSERT INTO cancellations VALUES (?, ?, ?, ?, nullif(?, ''), ?, ?)",
                          INT(key), TEXT(message->id), REAL(message->khz), REAL(message->received),
                          TEXT(at->id), TEXT(series_of(at, message, series)), REAL(year_of(at))));
    apply_found(state,
                SQL("SELECT rowid, id IS NOT NULL FROM cancellations WHERE by_key = ?", INT(key)));
}

static void delete_orphans(struct state *state)
{
    state_run(state, SQL("DELETE FROM standing WHERE NOT EXISTS"
                         " (SELECT 1 FROM messages WHERE key = standing.key)"));
    state_run(state, SQL("DELETE FROM cancellations WHERE NOT EXISTS"
                         " (SELECT 1 FROM messages WHERE key = by_key)"));
}

void cancellations_apply(struct state *state, long long key, bool key_is_new,
                         const struct message *message)
{
    struct notice notice;
    char text[SERIES_SIZE];
    if (!cancellations_need(state))
        return;
    /* After a salvage, the key may have been that of a message that was lost. */
    if (key_is_new)
        state_run(state, SQL("DELETE FROM standing WHERE key = ?", INT(key)));
    notice_read(message, &notice);
    const char *series = series_of(&notice.own, message, text);
    if (series || !isnan(notice.expires))
        state_run(state,
                  SQL("INSERT INTO standing VALUES (?1, ?2, ?3, ?4, NULL)"
                      " ON CONFLICT DO UPDATE SET series = ?2, year = ?3, expires = ?4",
                      INT(key), TEXT(series), REAL(year_of(&notice.own)), REAL(notice.expires)));
    if (notice.count > 0)
        note_cancellations(state, key, message, &notice);
    apply_found(state,
                SQL("SELECT rowid, 1 FROM cancellations WHERE id = ?1"
                    " AND received BETWEEN ?2 AND ?2 + ?3 UNION ALL"
                    " SELECT rowid, 0 FROM cancellations WHERE series = ?4 AND id IS NULL",
                    TEXT(message->id), REAL(message->received), INT(BROADCAST_S), TEXT(series)));
    if (key % CLEAN_UP_EVERY == 0)
        delete_orphans(state);
}
