#include "db/alerts.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "db/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * An alert that is back to normal keeps its row for a while. So a missing row means a lost
 * database, and is never taken for an acknowledgement.
 */
enum { NORMAL_ROWS_KEPT = ALERT_MAX };

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS alerts (key INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL,"
    " identity TEXT NOT NULL, label TEXT NOT NULL, detail TEXT NOT NULL, state TEXT NOT NULL,"
    " instance INTEGER NOT NULL, revision INTEGER NOT NULL, escalation INTEGER NOT NULL,"
    " raisings INTEGER NOT NULL, raised REAL NOT NULL, changed REAL NOT NULL, record TEXT)";

enum {
    KEY,
    KIND,
    IDENTITY,
    LABEL,
    DETAIL,
    STATE,
    INSTANCE,
    REVISION,
    ESCALATION,
    RAISINGS,
    RAISED,
    CHANGED,
    RECORD
};

static const char *const warning_settings[] = {
    [ALERT_NAVIGATIONAL] = "alert.navigational", [ALERT_METEOROLOGICAL] = "alert.meteorological"};

static bool read_row(sqlite3_stmt *rows, struct alert *alert)
{
    struct alert_cause *cause = &alert->cause;
    char letter = state_column_text(rows, STATE)[0];
    *alert = (struct alert){.key = sqlite3_column_int64(rows, KEY),
                            .cause.kind = alert_kind_named(state_column_text(rows, KIND)),
                            .state = letter && strchr("SAOUN", letter) ? (enum alert_state)letter
                                                                       : ALERT_UNACKNOWLEDGED,
                            .instance = CLAMP(sqlite3_column_int(rows, INSTANCE), 1, ALERT_MAX),
                            .revision = CLAMP(sqlite3_column_int(rows, REVISION), 1, 99),
                            .escalation = CLAMP(sqlite3_column_int(rows, ESCALATION), 0, 9),
                            .raise_count = sqlite3_column_int(rows, RAISINGS),
                            .raised = sqlite3_column_double(rows, RAISED),
                            .changed = sqlite3_column_double(rows, CHANGED)};
    alert->saved_state = alert->state;
    snprintf(cause->identity, sizeof cause->identity, "%s", state_column_text(rows, IDENTITY));
    snprintf(cause->label, sizeof cause->label, "%s", state_column_text(rows, LABEL));
    snprintf(cause->detail, sizeof cause->detail, "%s", state_column_text(rows, DETAIL));
    return cause->kind < ALERT_KINDS;
}

static struct alert *find_by_row(struct alerts *alerts, const struct alert *row)
{
    for (struct alert *alert = alerts->list; alert < alerts->list + alerts->count; alert++)
        if (alert->key == row->key && alert->cause.kind == row->cause.kind &&
            (alert->changed_cause || strcmp(alert->cause.identity, row->cause.identity) == 0))
            return alert;
    return NULL;
}

/* An acknowledgement counts only if the alert has not been raised again since. */
static void follow(struct alerts *alerts, struct alert *alert, const struct alert *row,
                   struct clocks now)
{
    if (row->raise_count == alert->raise_count && row->state != alert->saved_state) {
        if (!alert_needs_ack(row))
            alert_apply(alerts, alert, EVENT_ACKNOWLEDGE, now);
        else if (row->state == ALERT_SILENCED)
            alert_apply(alerts, alert, EVENT_SILENCE, now);
    }
    alert->saved_state = row->state;
}

/* Loads a current alert that is new to us: from before a restart, or from another nvx-alert. */
static struct alert *adopt(struct alerts *alerts, const struct alert *row, struct clocks now)
{
    struct alert *alert = alert_find(alerts, &row->cause);
    if (!alert)
        return alert_restore(alerts, row, now);
    if (alert->key != 0 && alert->key != row->key)
        return NULL;
    if (alert->key != 0)
        alert_raise(alerts, &row->cause, now);
    alert->key = row->key;
    alert->raise_count = MAX(alert->raise_count, row->raise_count);
    return alert;
}

static bool read_rows(struct state *state, struct alerts *alerts, struct clocks now)
{
    for (size_t i = 0; i < alerts->count; i++)
        alerts->list[i].has_row = false;
    sqlite3_stmt *rows = state_query(state, SQL("SELECT * FROM alerts ORDER BY key"));
    for (struct alert row; state_row(state, rows);) {
        if (!read_row(rows, &row))
            continue;
        struct alert *alert = find_by_row(alerts, &row);
        if (alert && (row.raise_count <= alert->raise_count || row.state == ALERT_NORMAL)) {
            follow(alerts, alert, &row, now);
        } else if (row.state != ALERT_NORMAL) {
            if (alert && alert->state == ALERT_NORMAL)
                alert->key = 0;
            row.cause.record = state_column_json(rows, RECORD);
            alert = adopt(alerts, &row, now);
            json_decref(row.cause.record);
        }
        if (alert)
            alert->has_row = true;
    }
    if (!state_done(state, rows))
        return false;
    for (struct alert *alert = alerts->list; alert < alerts->list + alerts->count; alert++) {
        if (!alert->has_row)
            alert->key = 0;
        if (!alert->has_row && alert->state != ALERT_NORMAL)
            alert->pending |= NOTIFY_STATE;
    }
    return true;
}

static long long write_row(struct state *state, const struct alert *alert)
{
    const struct alert_cause *cause = &alert->cause;
    return state_integer(
        state,
        SQL("REPLACE INTO alerts VALUES (nullif(?, 0), ?, ?, ?, ?, char(?), ?, ?, ?, ?, ?, ?, ?)"
            " RETURNING key",
            INT(alert->key), TEXT(alert_class(cause->kind)->name), TEXT(cause->identity),
            TEXT(cause->label), TEXT(cause->detail), INT(alert->state), INT(alert->instance),
            INT(alert->revision), INT(alert->escalation), INT(alert->raise_count),
            REAL(alert->raised), REAL(alert->changed),
            JSON(alert->state == ALERT_NORMAL ? NULL : cause->record)),
        0);
}

static bool save(struct state *state, struct alerts *alerts, struct clocks now)
{
    long long keys[ALERT_MAX] = {0};
    state_begin(state);
    read_rows(state, alerts, now);
    for (size_t i = 0; i < alerts->count; i++)
        if (alerts->list[i].pending & NOTIFY_STATE)
            keys[i] = write_row(state, &alerts->list[i]);
    state_run(state, SQL("DELETE FROM alerts WHERE key IN (SELECT key FROM alerts WHERE state = 'N'"
                         " ORDER BY changed DESC LIMIT -1 OFFSET ?)",
                         INT(NORMAL_ROWS_KEPT)));
    if (!state_commit(state))
        return false;
    for (size_t i = 0; i < alerts->count; i++) {
        struct alert *alert = &alerts->list[i];
        if (keys[i] != 0) {
            alert->key = keys[i];
            alert->saved_state = alert->state;
            alert->changed_cause = false;
            alert->pending &= ~(unsigned)NOTIFY_STATE;
        }
    }
    return true;
}

bool alerts_sync(struct state *state, struct alerts *alerts, struct clocks now)
{
    return state_need(state, TABLES) && read_rows(state, alerts, now) &&
           (!alert_has_pending(alerts, NOTIFY_STATE) || save(state, alerts, now));
}

static struct clocks read_clocks(void)
{
    return (struct clocks){clock_monotonic(), clock_utc()};
}

/* NULL on failure. */
static struct alerts *load(struct state *state)
{
    struct alerts *alerts = cli_allocated(calloc(1, sizeof *alerts));
    alerts->subscribers = NOTIFY_STATE;
    if (state_need(state, TABLES) && read_rows(state, alerts, read_clocks()))
        return alerts;
    alert_free_all(alerts);
    free(alerts);
    return NULL;
}

json_t *alerts_list(struct state *state)
{
    struct alerts *alerts = load(state);
    if (!alerts)
        return NULL;
    json_t *list = cli_allocated(json_array());
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        json_array_append_new(list, alert_record(alert));
    alert_free_all(alerts);
    free(alerts);
    return list;
}

static int act(struct state *state, long long key, enum alert_event event)
{
    int count = 0;
    state_begin(state);
    struct alerts *alerts = load(state);
    if (alerts) {
        for (struct alert *alert = NULL; alert_next(alerts, &alert);) {
            if (key == 0 || alert->key == key) {
                alert_apply(alerts, alert, event, read_clocks());
                count++;
            }
        }
        save(state, alerts, read_clocks());
        alert_free_all(alerts);
        free(alerts);
    }
    return state_commit(state) ? count : -1;
}

int alerts_acknowledge(struct state *state, long long key)
{
    return act(state, key, EVENT_ACKNOWLEDGE);
}

int alerts_silence(struct state *state, long long key)
{
    return act(state, key, EVENT_SILENCE);
}

bool alerts_has_recent(struct state *state, enum alert_kind kind)
{
    return state_need(state, TABLES) &&
           state_integer(state,
                         SQL("SELECT 1 FROM alerts WHERE kind = ?", TEXT(alert_class(kind)->name)),
                         false);
}

unsigned alerts_switched_off(struct state *state, unsigned fallback)
{
    unsigned kinds = 0;
    for (size_t kind = 0; kind < COUNT(warning_settings); kind++)
        if (settings_number(state, warning_settings[kind], !(fallback >> kind & 1)) == 0)
            kinds |= 1u << kind;
    return kinds;
}

bool alerts_switch_off(struct state *state, unsigned kinds)
{
    state_begin(state);
    for (size_t kind = 0; kind < COUNT(warning_settings); kind++)
        settings_set_number(state, warning_settings[kind], !(kinds >> kind & 1));
    return state_commit(state);
}
