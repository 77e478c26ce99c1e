#include "db/status.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/records.h"
#include "message/record.h"

#include <string.h>

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS status (part TEXT NOT NULL, khz REAL NOT NULL, name TEXT NOT NULL,"
    " fault INTEGER NOT NULL, boot TEXT NOT NULL, uptime REAL NOT NULL, record TEXT NOT NULL,"
    " PRIMARY KEY (part, khz, name))";

#define INSTANCE(record)                                                                           \
    TEXT(record_text(record, "part", "general")), REAL(record_number(record, "khz", 0)),           \
        TEXT(record_text(record, "name", ""))

void status_label(const json_t *status, struct buffer *label)
{
    const char *name = record_text(status, "name", NULL);
    double khz = record_number(status, "khz", 0);
    if (khz > 0)
        buffer_printf(label, "%.10g kHz%s", khz, name ? " " : "");
    buffer_add_text(label, name ? name : "");
}

static bool fault_is_active(struct state *state, const json_t *record)
{
    return state_need(state, TABLES) &&
           state_integer(state,
                         SQL("SELECT fault FROM status WHERE part = ? AND khz = ? AND name = ?",
                             INSTANCE(record)),
                         false);
}

bool status_put(struct state *state, const json_t *record)
{
    bool fault = record_flag(record, "fault");
    if (fault == fault_is_active(state, record))
        state_begin_unsynced(state);
    else
        state_begin(state);
    state_need(state, TABLES);
    state_run(state, SQL("REPLACE INTO status VALUES (?, ?, ?, ?, ?, ?, ?)", INSTANCE(record),
                         INT(fault), TEXT(clock_boot_id()), REAL(clock_monotonic()), JSON(record)));
    state_run(state, SQL("DELETE FROM status WHERE rowid IN (SELECT rowid FROM status"
                         " ORDER BY fault DESC, rowid DESC LIMIT -1 OFFSET ?)",
                         INT(STATUS_MAX_RECORDS)));
    return state_commit(state);
}

bool status_set_fault(struct state *state, const char *part, const char *name, double khz,
                      const char *detail)
{
    json_t *record = records_status(part, name, khz, detail);
    bool set =
        detail || fault_is_active(state, record) ? status_put(state, record) : state_ready(state);
    json_decref(record);
    return set;
}

bool status_ensure(struct state *state, const json_t *record)
{
    json_t *saved =
        state_need(state, TABLES)
            ? state_json(state,
                         SQL("SELECT record FROM status WHERE part = ? AND khz = ? AND name = ?",
                             INSTANCE(record)))
            : NULL;
    bool same =
        saved && strcmp(record_text(saved, "detail", ""), record_text(record, "detail", "")) == 0;
    json_decref(saved);
    return same || status_put(state, record);
}

bool status_forget(struct state *state, const char *part)
{
    return state_need(state, TABLES) &&
           state_run(state, SQL("DELETE FROM status WHERE part = ?", TEXT(part)));
}

json_t *status_list(struct state *state, bool only_faults)
{
    if (!state_need(state, TABLES))
        return NULL;
    json_t *list = cli_allocated(json_array());
    sqlite3_stmt *rows = state_query(state, SQL("SELECT record, boot = ?, uptime FROM status"
                                                " WHERE fault >= ? ORDER BY part, khz, name",
                                                TEXT(clock_boot_id()), INT(only_faults)));
    while (state_row(state, rows)) {
        json_t *record = state_column_json(rows, 0);
        json_object_del(record, "age_s");
        if (sqlite3_column_int(rows, 1))
            record_set_number(record, "age_s", clock_monotonic() - sqlite3_column_double(rows, 2),
                              1);
        json_array_append_new(list, record);
    }
    if (state_done(state, rows))
        return list;
    json_decref(list);
    return NULL;
}
