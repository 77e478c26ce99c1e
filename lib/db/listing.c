#include "db/listing.h"

#include "base/utc.h"
#include "cli/error.h"
#include "db/catalogue.h"
#include "db/ship.h"
#include "db/word_index.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define IS_UNREAD " (NOT read AND" CATALOGUE_AGE "< ?5) "
#define JOIN_VALIDITY " LEFT JOIN standing USING (key) "
#define IS_EXPIRED " coalesce(expires <= ?16, 0) "

enum { RECORD, KEY, TAGGED, UNREAD, UPDATE, EXPIRES, EXPIRED, CANCELLED_BY };

struct reading {
    const struct listing *listing;
    const struct listing_cursor *after; /* NULL unless following */
    listing_visitor *visit;             /* NULL if only the keys are wanted */
    void *context;
    const struct listing_pager *pager; /* or NULL */
};

static void add_condition(struct buffer *text, bool wanted, const char *condition)
{
    if (wanted)
        buffer_printf(text, " AND %s", condition);
}

static void add_selection(struct buffer *text, const struct reading *reading, bool by_words)
{
    const struct listing *listing = reading->listing;
    buffer_printf(text, " FROM messages %s %s WHERE 1",
                  listing->key     ? ""
                  : reading->after ? "INDEXED BY messages_revision"
                                   : "INDEXED BY messages_order",
                  JOIN_VALIDITY);
    add_condition(text, listing->key, "key = ?6");
    add_condition(text, listing->khz > 0, "khz = ?7");
    add_condition(text, listing->stations != LETTERS_ALL, "station & ?8");
    add_condition(text, listing->subjects != LETTERS_ALL, "subject & ?9");
    add_condition(text, isfinite(listing->since), "received >= ?10");
    add_condition(text, isfinite(listing->until), "received < ?11");
    add_condition(text, listing->only_tagged, "tagged");
    add_condition(text, listing->only_unread, IS_UNREAD);
    add_condition(text, listing->only_in_force, "cancelled_by IS NULL AND NOT" IS_EXPIRED);
    add_condition(text, by_words,
                  "+key IN (SELECT rowid FROM cache_words WHERE cache_words MATCH ?12)");
    add_condition(text, reading->after, "revision > ?13 AND revision <= ?14");
    add_condition(text, reading->pager,
                  reading->pager && reading->pager->newest_first ? "(place, key) < (?17, ?18)"
                                                                 : "(place, key) > (?17, ?18)");
    add_condition(text, true, CATALOGUE_IS_KEPT);
}

static void compose(struct buffer *text, const struct reading *reading, bool by_words)
{
    if (!reading->visit) {
        bool ascending = reading->pager && !reading->pager->newest_first;
        buffer_add_text(text, "SELECT key, place");
        add_selection(text, reading, by_words);
        buffer_printf(text, " ORDER BY %s LIMIT iif(?15, ?15, -1)",
                      ascending ? "place, key" : "place DESC, key DESC");
        return;
    }
    buffer_add_text(text, "SELECT record, key, tagged," IS_UNREAD ", is_update, expires," IS_EXPIRED
                          ", cancelled_by");
    bool only_last = reading->listing->last > 0 && !reading->after;
    if (only_last)
        buffer_add_text(text, " FROM messages" JOIN_VALIDITY "WHERE key IN (SELECT key");
    add_selection(text, reading, by_words);
    if (only_last)
        buffer_add_text(text, " ORDER BY place DESC, key DESC LIMIT ?15)");
    buffer_add_text(text, reading->after ? " ORDER BY revision" : " ORDER BY place, key");
}

static void add_flag(struct buffer *line, const char *name, sqlite3_stmt *rows, int column)
{
    buffer_add_text(line, name);
    buffer_add_text(line, sqlite3_column_int(rows, column) ? "true" : "false");
}

static void add_validity(sqlite3_stmt *rows, struct buffer *line)
{
    char time[UTC_TEXT_SIZE];
    const char *by = state_column_text(rows, CANCELLED_BY);
    if (sqlite3_column_type(rows, EXPIRES) != SQLITE_NULL) {
        buffer_printf(line, ",\"expires\":\"%s\"",
                      utc_format(sqlite3_column_double(rows, EXPIRES), time));
        add_flag(line, ",\"expired\":", rows, EXPIRED);
    }
    if (*by)
        buffer_printf(line, ",\"cancelled\":true,\"cancelled_by\":\"%.*s\"",
                      (int)strspn(by, MESSAGE_ID_CHARACTERS), by);
}

/* Whether it is one line in braces, with no control character. archive_check goes further. */
static bool looks_whole(const unsigned char *record, size_t length)
{
    unsigned char least = UCHAR_MAX;
    size_t blocks = length & ~(size_t)15; /* a count that the compiler will vectorise */
    for (size_t at = 0; at < blocks; at++)
        least = MIN(least, record[at]);
    for (size_t at = blocks; at < length; at++)
        least = MIN(least, record[at]);
    return length > 2 && record[0] == '{' && record[length - 1] == '}' && least >= ' ';
}

/* To parse each record, or even to use printf, would take most of the time. */
static void visit_row(sqlite3_stmt *rows, const struct reading *reading, struct buffer *line)
{
    const void *record = sqlite3_column_blob(rows, RECORD);
    size_t length = (size_t)sqlite3_column_bytes(rows, RECORD);
    if (!looks_whole(record, length)) {
        cli_error("message %s is damaged; try 'nvx-store repair'", state_column_text(rows, KEY));
        return;
    }
    buffer_truncate(line, 0);
    buffer_add(line, record, length - 1);
    add_validity(rows, line);
    buffer_add_text(line, ",\"key\":");
    buffer_add_text(line, state_column_text(rows, KEY));
    add_flag(line, ",\"tagged\":", rows, TAGGED);
    add_flag(line, ",\"unread\":", rows, UNREAD);
    if (reading->after && sqlite3_column_int(rows, UPDATE))
        buffer_add_text(line, ",\"update\":true");
    buffer_add_text(line, "}");
    reading->visit(cli_allocated(line->failed ? NULL : line->bytes), reading->context);
}

/* A machine with no real-time clock may have the date from the bridge. */
static double present_time(struct state *state, const struct catalogue *catalogue)
{
    return isnan(catalogue->now) ? ship_best_utc(state) : catalogue->now;
}

static sqlite3_stmt *select_rows(struct state *state, const struct catalogue *catalogue,
                                 const struct reading *reading)
{
    const struct listing *listing = reading->listing;
    struct buffer words = {0}, text = {0};
    word_index_query(listing->words ? listing->words : "", &words);
    compose(&text, reading, words.length > 0);
    sqlite3_stmt *rows = state_query(
        state,
        SQL(cli_allocated(text.failed || words.failed ? NULL : text.bytes),
            CATALOGUE_VALUES(catalogue), INT(DAY), INT(listing->key),
            REAL(message_round_khz(listing->khz)), INT(listing->stations), INT(listing->subjects),
            REAL(listing->since), REAL(listing->until), TEXT(words.bytes),
            INT(reading->after ? reading->after->revision : 0), INT(catalogue->revision),
            INT(listing->last), REAL(present_time(state, catalogue)),
            REAL(reading->pager ? reading->pager->place : 0),
            INT(reading->pager ? reading->pager->key : 0)));
    buffer_free(&words);
    buffer_free(&text);
    return rows;
}

static bool read_rows(struct state *state, const struct catalogue *catalogue,
                      const struct reading *reading)
{
    struct buffer line = {0};
    sqlite3_stmt *rows = select_rows(state, catalogue, reading);
    while (state_row(state, rows))
        visit_row(rows, reading, &line);
    buffer_free(&line);
    return state_done(state, rows);
}

bool listing_each(struct state *state, const struct listing *listing, listing_visitor *visit,
                  void *context)
{
    struct catalogue catalogue;
    return catalogue_open(state, listing->now, &catalogue) &&
           read_rows(state, &catalogue, &(struct reading){listing, NULL, visit, context, NULL});
}

static void collect(const char *line, void *records)
{
    json_array_append_new(records, json_loads(line, 0, NULL));
}

json_t *listing_records(struct state *state, const struct listing *listing)
{
    json_t *records = cli_allocated(json_array());
    if (listing_each(state, listing, collect, records))
        return records;
    json_decref(records);
    return NULL;
}

json_t *listing_record(struct state *state, long long key)
{
    struct listing one = LISTING_ALL;
    one.key = key;
    json_t *records = listing_records(state, &one);
    json_t *record = json_incref(json_array_get(records, 0));
    json_decref(records);
    struct message message;
    if (record && !message_read(&message, record, 0))
        return record;
    json_decref(record);
    return NULL;
}

long long *listing_keys(struct state *state, const struct listing *listing, size_t *count)
{
    struct catalogue catalogue;
    *count = 0;
    if (!catalogue_open(state, listing->now, &catalogue))
        return NULL;
    size_t capacity = 64;
    long long *keys = cli_allocated(malloc(capacity * sizeof *keys));
    sqlite3_stmt *rows = select_rows(state, &catalogue, &(struct reading){.listing = listing});
    while (state_row(state, rows)) {
        if (*count == capacity)
            keys = cli_allocated(reallocarray(keys, capacity *= 2, sizeof *keys));
        keys[(*count)++] = sqlite3_column_int64(rows, 0);
    }
    if (state_done(state, rows))
        return keys;
    free(keys);
    *count = 0;
    return NULL;
}

void listing_pager_start(struct listing_pager *pager, const struct listing *listing,
                         bool newest_first)
{
    *pager = (struct listing_pager){.listing = *listing,
                                    .newest_first = newest_first,
                                    .place = newest_first ? INFINITY : -INFINITY};
    pager->listing.last = LISTING_PAGER_KEYS;
}

static bool read_next_keys(struct state *state, const struct catalogue *catalogue,
                           struct listing_pager *pager)
{
    sqlite3_stmt *rows = select_rows(state, catalogue,
                                     &(struct reading){.listing = &pager->listing, .pager = pager});
    for (pager->next = pager->count = 0; state_row(state, rows); pager->count++) {
        pager->keys[pager->count] = pager->key = sqlite3_column_int64(rows, 0);
        pager->place = sqlite3_column_double(rows, 1);
    }
    return state_done(state, rows);
}

bool listing_page(struct state *state, struct listing_pager *pager, listing_visitor *visit,
                  void *context)
{
    struct catalogue catalogue;
    if (!catalogue_open(state, pager->listing.now, &catalogue) ||
        (pager->next == pager->count && !read_next_keys(state, &catalogue, pager)))
        return false;
    /* One statement serves all the keys: each is bound to it in turn. */
    struct listing one = LISTING_ALL;
    one.now = pager->listing.now;
    one.key = 1;
    struct reading reading = {.listing = &one, .visit = visit, .context = context};
    struct buffer line = {0};
    sqlite3_stmt *row = select_rows(state, &catalogue, &reading);
    for (pager->page_is_full = false; !pager->page_is_full && pager->next < pager->count;) {
        sqlite3_reset(row);
        sqlite3_bind_int64(row, 6, pager->keys[pager->next++]);
        if (state_row(state, row))
            visit_row(row, &reading, &line);
    }
    buffer_free(&line);
    pager->ended = pager->next == pager->count && pager->count < LISTING_PAGER_KEYS;
    return state_done(state, row);
}

bool listing_skip_to_end(struct state *state, struct listing_cursor *cursor)
{
    struct catalogue catalogue;
    if (!catalogue_open(state, NAN, &catalogue))
        return false;
    *cursor = (struct listing_cursor){catalogue.identity, catalogue.revision};
    return true;
}

bool listing_follow(struct state *state, const struct listing *listing,
                    struct listing_cursor *cursor, listing_visitor *visit, void *context)
{
    struct catalogue catalogue;
    if (!catalogue_open(state, listing->now, &catalogue))
        return false;
    if (cursor->archive != catalogue.identity)
        *cursor = (struct listing_cursor){catalogue.identity, 0};
    if (listing->max_revisions > 0)
        catalogue.revision = MIN(catalogue.revision, cursor->revision + listing->max_revisions);
    if (!read_rows(state, &catalogue, &(struct reading){listing, cursor, visit, context, NULL}))
        return false;
    cursor->revision = catalogue.revision;
    return true;
}
