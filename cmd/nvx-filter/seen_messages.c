#include "seen_messages.h"

/* A cache, and so not salvaged: a message lost to damage must be let through again. */
static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS cache_identities (key INTEGER PRIMARY KEY, port TEXT NOT NULL,"
    " khz REAL NOT NULL, id TEXT NOT NULL, since REAL NOT NULL, record TEXT NOT NULL);"
    "CREATE INDEX IF NOT EXISTS cache_identities_id ON cache_identities (port, khz, id, since);"
    "CREATE INDEX IF NOT EXISTS cache_identities_order ON cache_identities (port, khz)";

void seen_messages_load(struct copies *copies, struct state *state, const char *port,
                        const struct message *message)
{
    if (state_need(state, TABLES))
        copies_load(copies, state, "cache_identities", port, message);
}

static void insert(struct state *state, const char *port, const struct message *message,
                   double since)
{
    state_run(state,
              SQL("INSERT INTO cache_identities VALUES (NULL, ?, ?, ?, ?, ?)", TEXT(port),
                  REAL(message->khz), TEXT(message->id), REAL(since), JSON(message->record)));
    state_run(state, SQL("DELETE FROM cache_identities WHERE key IN (SELECT key FROM"
                         " cache_identities WHERE port = ? AND khz = ?"
                         " ORDER BY key DESC LIMIT -1 OFFSET ?)",
                         TEXT(port), REAL(message->khz), INT(SEEN_MAX_PER_FREQUENCY)));
    state_run(state, SQL("DELETE FROM cache_identities WHERE key <= last_insert_rowid() - ?",
                         INT(SEEN_MAX_TOTAL)));
}

bool seen_messages_remember(struct state *state, const char *port, const struct message *message)
{
    if (message->serial == 0)
        return true;
    /* An identity lost with the power costs only a repeat, so nothing waits for the disk. */
    state_begin_unsynced(state);
    struct copies copies = {0};
    seen_messages_load(&copies, state, port, message);
    struct repeat_result verdict = repeat_classify(message, copies.list, copies.count);
    if (verdict.kind != REPEAT_DUPLICATE) {
        for (size_t i = 0; i < copies.count; i++)
            if (copies.list[i].superseded)
                state_run(state, SQL("DELETE FROM cache_identities WHERE key = ?",
                                     INT(copies.list[i].key)));
        insert(state, port, message, verdict.since);
    }
    copies_free(&copies);
    return state_commit(state);
}
