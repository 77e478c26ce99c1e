#include "seen_calls.h"

#include "base/hash.h"
#include "cli/error.h"
#include "merge/repeat.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* This cache is not salvaged: after damage, lost messages must be able to pass again. */
static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS cache_egc (key INTEGER PRIMARY KEY, identity TEXT NOT NULL,"
    " digest TEXT NOT NULL, entry TEXT NOT NULL, UNIQUE (identity, digest))";

enum { MAX_COPIES = 16, DIGEST_SIZE = 17 };

/* A hash that ignores blank lines, so that it is the same for both decoders. */
static char *digest_of(const struct egc_call *call, char digest[DIGEST_SIZE])
{
    struct buffer text = {0}, words = {0};
    egc_call_text(call, &text);
    for (const char *at = buffer_text(&text); *at; at++)
        if (*at != '\n' || at[1] != '\n')
            buffer_add(&words, at, 1);
    snprintf(digest, DIGEST_SIZE, "%016llx", hash_text(buffer_text(&words)));
    buffer_free(&text);
    buffer_free(&words);
    return digest;
}

json_t *seen_calls_entry(const struct egc_call *call, double now)
{
    char identity[EGC_IDENTITY_SIZE], digest[DIGEST_SIZE];
    return cli_allocated(json_pack(
        "{ss ss sf sO sb sb sb}", "identity", egc_call_identity(&call->header, identity), "digest",
        digest_of(call, digest), "passed", now, "halves", call->halves, "ended", call->ended,
        "prejoined", call->header.prejoined, "blurred", call->header.cr_as_lf));
}

bool seen_calls_add(struct state *cache, const json_t *entry)
{
    /* An entry lost with the power costs only a repeat, so nothing waits for the disk. */
    state_begin_unsynced(cache);
    state_need(cache, TABLES);
    state_run(cache, SQL("REPLACE INTO cache_egc VALUES (NULL, ?, ?, ?)",
                         TEXT(record_text(entry, "identity", "")),
                         TEXT(record_text(entry, "digest", "")), JSON(entry)));
    state_run(cache, SQL("DELETE FROM cache_egc WHERE key <= last_insert_rowid() - ?",
                         INT(SEEN_CALLS_MAX)));
    return state_commit(cache);
}

/* It borrows from the entry. */
static struct egc_call call_of(const json_t *entry, const struct egc_call *like)
{
    struct egc_call call = {like->header, json_object_get(entry, "halves"),
                            record_flag(entry, "ended")};
    call.header.prejoined = record_flag(entry, "prejoined");
    call.header.cr_as_lf = record_flag(entry, "blurred");
    return call;
}

static bool covers(const struct egc_call *held, const struct egc_call *call)
{
    if (!egc_call_agrees(held, call))
        return false;
    struct egc_call both = {held->header, cli_allocated(json_copy(held->halves)), held->ended};
    bool added = egc_call_merge(&both, call);
    egc_call_free(&both);
    return !added;
}

static enum seen_result compare(const json_t *entry, const struct egc_call *call,
                                const char *digest, double now)
{
    struct egc_call held = call_of(entry, call);
    double age = fabs(now - record_number(entry, "passed", 0));
    if (egc_call_is_clean(call) && strcmp(record_text(entry, "digest", ""), digest) == 0)
        return age < REPEAT_WINDOW ? SEEN_REPEAT : SEEN_REFRESH;
    /* A short fragment could be of a new message with a reused number, but not within a month. */
    double valid_s = egc_call_is_clean(&held) ? 30 * DAY : REPEAT_WINDOW;
    return age < valid_s && covers(&held, call) ? SEEN_REPEAT : SEEN_NEW;
}

static void fill_gaps(struct egc_call *call, const json_t *entry, double now)
{
    struct egc_call held = call_of(entry, call);
    if (fabs(now - record_number(entry, "passed", 0)) < REPEAT_WINDOW && !egc_call_is_clean(call) &&
        egc_call_agrees(call, &held))
        egc_call_merge(call, &held);
}

enum seen_result seen_calls_check(struct state *cache, struct egc_call *call, double now)
{
    char identity[EGC_IDENTITY_SIZE], digest[DIGEST_SIZE];
    if (!state_need(cache, TABLES))
        return SEEN_NEW;
    digest_of(call, digest);
    enum seen_result seen = SEEN_NEW;
    json_t *latest = NULL;
    sqlite3_stmt *rows = state_query(
        cache, SQL("SELECT entry FROM cache_egc WHERE identity = ? ORDER BY key DESC LIMIT ?",
                   TEXT(egc_call_identity(&call->header, identity)), INT(MAX_COPIES)));
    while (seen == SEEN_NEW && state_row(cache, rows)) {
        json_t *entry = state_column_json(rows, 0);
        seen = compare(entry, call, digest, now);
        if (latest)
            json_decref(entry);
        else
            latest = entry;
    }
    state_done(cache, rows);
    if (seen == SEEN_NEW && latest)
        fill_gaps(call, latest, now);
    json_decref(latest);
    return seen;
}
