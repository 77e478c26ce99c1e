#include "db/heard.h"

#include "cli/error.h"

static const char TABLES[] = HEARD_TABLES;

static void count_for_station(struct state *state, const json_t *entry, double received)
{
    const json_t *sender = json_object_get(entry, "sender");
    long long count = state_integer(
        state,
        SQL("INSERT INTO heard_stations VALUES (?1, ?2, ?3, ?4, ?4, 1, ?5, ?6)"
            " ON CONFLICT DO UPDATE SET first = min(first, ?4), last = max(last, ?4),"
            " count = count + 1, best_snr_db = coalesce(max(best_snr_db, ?5), best_snr_db, ?5),"
            " sender = iif(?4 >= last, ?6, sender) RETURNING count",
            REAL(record_number(entry, "khz", 0)), TEXT(record_text(entry, "station", "")),
            TEXT(record_text(sender, "name", "")), REAL(received),
            REAL(record_number(entry, "snr_db", NAN)), JSON(sender)),
        0);
    if (count == 1)
        state_run(state, SQL("DELETE FROM heard_stations WHERE rowid IN (SELECT rowid FROM"
                             " heard_stations ORDER BY last DESC LIMIT -1 OFFSET ?)",
                             INT(HEARD_MAX_STATIONS)));
}

bool heard_add(struct state *state, const json_t *entry, long long fingerprint)
{
    double received = record_time(entry, "received", 0);
    uint32_t station = mask_letter(*record_text(entry, "station", ""));
    state_begin_unsynced(state);
    state_need(state, TABLES);
    long long key = state_integer(
        state,
        SQL("INSERT OR IGNORE INTO heard VALUES (NULL, ?, ?, ?, ?, ?, ?) RETURNING key",
            REAL(received), INT(fingerprint), REAL(record_number(entry, "khz", 0)), INT(station),
            INT(mask_letter(*record_text(entry, "subject", ""))), JSON(entry)),
        0);
    if (key > HEARD_MAX_RECEPTIONS)
        state_run(state, SQL("DELETE FROM heard WHERE key <= ?", INT(key - HEARD_MAX_RECEPTIONS)));
    if (key && station)
        count_for_station(state, entry, received);
    return state_commit(state);
}

/* A database on a read-only medium may not have been migrated. */
static bool has_tables(struct state *state)
{
    return state_integer(state, SQL("SELECT 1 FROM sqlite_schema WHERE name = 'heard_stations'"),
                         false);
}

#define SELECTION                                                                                  \
    "SELECT key, received, record FROM heard WHERE received >= ?1 AND received < ?2"               \
    " AND (received > ?1 OR key > ?3) AND ?4 IN (0, khz)"                                          \
    " AND (?5 = ?7 OR station & ?5) AND (?6 = ?7 OR subject & ?6)"

bool heard_each(struct state *state, const struct heard_query *query,
                void (*visit)(json_t *entry, void *context), void *context)
{
    if (!has_tables(state))
        return state_ready(state);
    sqlite3_stmt *rows = state_query(
        state,
        SQL(query->last ? "SELECT * FROM (" SELECTION " ORDER BY received DESC, key DESC LIMIT ?9)"
                          " ORDER BY received, key LIMIT ?8"
                        : SELECTION " ORDER BY received, key LIMIT ?8",
            REAL(query->since), REAL(query->until), INT(query->after_key),
            REAL(message_round_khz(query->khz)), INT(query->stations), INT(query->subjects),
            INT(LETTERS_ALL), INT(query->limit ? query->limit : -1), INT(query->last)));
    while (state_row(state, rows)) {
        json_t *entry = state_column_json(rows, 2);
        if (json_object_set_new(entry, "key", json_integer(sqlite3_column_int64(rows, 0))) == 0)
            visit(entry, context);
        else
            cli_error("entry %s of the heard log is damaged", state_column_text(rows, 0));
        json_decref(entry);
    }
    return state_done(state, rows);
}

static json_t *read_station(sqlite3_stmt *rows)
{
    enum { KHZ, STATION, FIRST, LAST, RECEPTIONS, BEST_SNR, SENDER };
    json_t *record = cli_allocated(json_pack("{ss}", "type", "station"));
    record_set_number(record, "khz", sqlite3_column_double(rows, KHZ), 3);
    record_set_text(record, "station", state_column_text(rows, STATION));
    record_set_time(record, "first", sqlite3_column_double(rows, FIRST));
    record_set_time(record, "last", sqlite3_column_double(rows, LAST));
    record_set_number(record, "count", sqlite3_column_double(rows, RECEPTIONS), 0);
    if (sqlite3_column_type(rows, BEST_SNR) != SQLITE_NULL)
        record_set_number(record, "best_snr_db", sqlite3_column_double(rows, BEST_SNR), 1);
    json_object_set_new(record, "sender", state_column_json(rows, SENDER));
    return record;
}

json_t *heard_stations(struct state *state)
{
    if (!has_tables(state))
        return state_ready(state) ? cli_allocated(json_array()) : NULL;
    json_t *list = cli_allocated(json_array());
    sqlite3_stmt *rows =
        state_query(state, SQL("SELECT khz, station, first, last, count, best_snr_db, sender"
                               " FROM heard_stations ORDER BY last DESC, khz, station"));
    while (state_row(state, rows))
        json_array_append_new(list, read_station(rows));
    if (state_done(state, rows))
        return list;
    json_decref(list);
    return NULL;
}
