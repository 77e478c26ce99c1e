#include "db/overview.h"

#include "base/utc.h"
#include "bridge/cause.h"
#include "cli/error.h"
#include "db/alerts.h"
#include "db/catalogue.h"
#include "db/settings.h"
#include "merge/repeat.h"

#include <math.h>

static const char MARKS_SETTING[] = "archive.marks";

/* NAVTEX marks SAR by subject D (bit value 8), and the other services by their priority. */
#define MAY_BE_SAR                                                                                 \
    " (subject = 8 OR station = 0 AND (record LIKE '%\"distress\"%' OR record LIKE "               \
    "'%\"urgency\"%')) "

bool overview_stamp(struct state *state, struct overview_stamp *stamp)
{
    struct catalogue catalogue;
    if (!catalogue_open(state, NAN, &catalogue))
        return false;
    *stamp = (struct overview_stamp){catalogue.identity, catalogue.revision,
                                     (long long)settings_number(state, MARKS_SETTING, 0)};
    return true;
}

bool overview_count(struct state *state, struct overview_counts *counts)
{
    struct catalogue catalogue;
    if (!catalogue_open(state, NAN, &catalogue))
        return false;
    sqlite3_stmt *row =
        state_query(state, SQL("SELECT count(*), sum(NOT read AND ?2 - stored < ?5), sum(tagged)"
                               " FROM messages INDEXED BY messages_order WHERE" CATALOGUE_IS_KEPT,
                               CATALOGUE_VALUES(&catalogue), INT(DAY)));
    if (state_row(state, row))
        *counts =
            (struct overview_counts){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                     sqlite3_column_int64(row, 2)};
    return state_done(state, row);
}

long long overview_latest_unread(struct state *state, long long revision, double khz)
{
    return state_integer(state,
                         SQL("SELECT key FROM messages INDEXED BY messages_revision"
                             " WHERE revision > ? AND ? IN (0, khz) AND NOT read AND NOT is_update"
                             " ORDER BY revision DESC LIMIT 1",
                             INT(revision), REAL(khz)),
                         0);
}

static bool was_alerted(struct state *state, const struct message *message, bool is_update)
{
    struct alert_cause cause;
    cause_of_message(message, &cause);
    /* A cleaner copy has another text than the one that raised the alert. */
    return state_integer(state,
                         SQL("SELECT 1 FROM alerts WHERE identity = ? OR ? AND label = ?",
                             TEXT(cause.identity), INT(is_update), TEXT(cause.label)),
                         false);
}

json_t *overview_unalerted_sar(struct state *state, size_t most)
{
    struct catalogue catalogue;
    if (!catalogue_open(state, NAN, &catalogue))
        return NULL;
    bool any_alert = alerts_has_recent(state, ALERT_SAR);
    json_t *list = cli_allocated(json_array());
    sqlite3_stmt *rows =
        state_query(state, SQL("SELECT record, key, is_update FROM messages INDEXED BY"
                               " messages_order WHERE NOT read AND stored > ? AND" MAY_BE_SAR
                               "ORDER BY place DESC, key DESC",
                               REAL(catalogue.clock - REPEAT_WINDOW)));
    while (json_array_size(list) < most && state_row(state, rows)) {
        json_t *record = state_column_json(rows, 0);
        struct message message;
        if (!message_read(&message, record, 0) && cause_is_sar(&message) &&
            !(any_alert && was_alerted(state, &message, sqlite3_column_int(rows, 2)))) {
            json_object_set_new(record, "key", json_integer(sqlite3_column_int64(rows, 1)));
            json_array_append(list, record);
        }
        json_decref(record);
    }
    if (state_done(state, rows))
        return list;
    json_decref(list);
    return NULL;
}

bool overview_mark_all_read(struct state *state, long long revision)
{
    state_begin(state);
    state_run(state, SQL("UPDATE messages SET read = 1 WHERE revision <= ? AND NOT read"
                         " AND NOT" MAY_BE_SAR,
                         INT(revision)));
    overview_note_mark(state);
    return state_commit(state);
}

void overview_note_mark(struct state *state)
{
    settings_set_number(state, MARKS_SETTING, settings_number(state, MARKS_SETTING, 0) + 1);
}
