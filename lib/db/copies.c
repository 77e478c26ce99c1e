#include "db/copies.h"

#include <stdio.h>

void copies_load(struct copies *copies, struct state *state, const char *table, const char *port,
                 const struct message *message)
{
    if (message->serial == 0)
        return;
    char text[400];
    snprintf(text, sizeof text,
             "SELECT key, since, record FROM %s WHERE key IN (SELECT key FROM %s"
             " WHERE %s khz = ?2 AND id = ?3 AND since BETWEEN ?4 - ?5 AND ?4 + ?5"
             " ORDER BY abs(since - ?4), key DESC LIMIT ?6)",
             table, table, port ? "port = ?1 AND" : "");
    sqlite3_stmt *rows =
        state_query(state, SQL(text, TEXT(port), REAL(message->khz), TEXT(message->id),
                               REAL(message->received), INT(REPEAT_WINDOW), INT(COPIES_COMPARED)));
    while (copies->count < COUNT(copies->list) && state_row(state, rows)) {
        struct repeat_copy copy = {.key = sqlite3_column_int64(rows, 0),
                                   .since = sqlite3_column_double(rows, 1)};
        json_t *record = state_column_json(rows, 2);
        if (message_read(&copy.message, record, copy.since))
            json_decref(record);
        else
            copies->list[copies->count++] = copy;
    }
    state_done(state, rows);
}

void copies_free(struct copies *copies)
{
    while (copies->count > 0)
        json_decref(copies->list[--copies->count].message.record);
}
