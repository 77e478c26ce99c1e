#include "db/archive.h"

#include "cli/error.h"
#include "db/cancellations.h"
#include "db/catalogue.h"
#include "db/copies.h"
#include "db/overview.h"
#include "db/settings.h"
#include "db/word_index.h"
#include "message/mask.h"

#include <math.h>

struct entry {
    long long key; /* 0 for a new one */
    bool tagged, read, update;
    double since;
};

static void erase(struct state *state, long long key)
{
    word_index_remove(state, key);
    state_run(state, SQL("DELETE FROM messages WHERE key = ?", INT(key)));
}

static void erase_found(struct state *state, struct sql keys)
{
    sqlite3_stmt *rows = state_query(state, keys);
    while (state_row(state, rows))
        erase(state, sqlite3_column_int64(rows, 0));
    state_done(state, rows);
}

static void erase_expired(struct state *state, const struct catalogue *catalogue)
{
    erase_found(state, SQL("SELECT key FROM messages INDEXED BY messages_order"
                           " WHERE NOT" CATALOGUE_IS_KEPT "ORDER BY +key",
                           CATALOGUE_VALUES(catalogue)));
}

/* Erases at most one message for each new one, so a lower capacity cannot empty the archive. */
static void erase_oldest_if_full(struct state *state, const struct catalogue *catalogue, double khz)
{
    if (catalogue->capacity != ARCHIVE_KEEP_ALL &&
        state_integer(state, SQL("SELECT count(*) FROM messages WHERE khz = ?", REAL(khz)), 0) >=
            catalogue->capacity)
        erase_found(state, SQL("SELECT key FROM messages INDEXED BY messages_order"
                               " WHERE khz = ? AND NOT tagged ORDER BY place, key LIMIT 1",
                               REAL(khz)));
}

/* The new copy inherits a key, the tag and, if it is only an update, the read mark. */
static void take_over(struct state *state, long long key, struct entry *entry)
{
    sqlite3_stmt *row =
        state_query(state, SQL("SELECT tagged, read FROM messages WHERE key = ?", INT(key)));
    if (state_row(state, row)) {
        entry->tagged |= sqlite3_column_int(row, 0);
        entry->read |= entry->update && sqlite3_column_int(row, 1);
    }
    state_done(state, row);
    entry->key = entry->key ? entry->key : key;
    erase(state, key);
}

/* Removes the fields that a filter or a listing added, which are not part of the message. */
static json_t *record_to_keep(const struct message *message)
{
    static const char *const transient[] = {"update",  "key",     "tagged",    "unread",
                                            "expires", "expired", "cancelled", "cancelled_by"};
    json_t *record = cli_allocated(json_copy(message->record));
    for (size_t i = 0; i < COUNT(transient); i++)
        json_object_del(record, transient[i]);
    return record;
}

static void insert(struct state *state, struct catalogue *catalogue, const struct message *message,
                   const struct entry *entry)
{
    double now = isnan(catalogue->now) ? catalogue->moment.utc : catalogue->now;
    bool same_era = ageing_date_is_set(message->received) == ageing_date_is_set(now);
    double dated = same_era ? message->received : floor(now);
    double lead = catalogue->clock - catalogue->moment.utc;
    double stored = ageing_date_is_set(now) && ageing_date_is_set(catalogue->moment.utc)
                        ? now + lead
                        : catalogue->clock;
    json_t *record = record_to_keep(message);
    long long key = state_integer(
        state,
        SQL("INSERT INTO messages VALUES (nullif(?, 0), ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
            " RETURNING key",
            INT(entry->key), INT(++catalogue->revision), REAL(message->khz), TEXT(message->id),
            INT(mask_letter(message->station)), INT(mask_letter(message->subject)),
            REAL(message->received), REAL(entry->since), REAL(dated), REAL(stored),
            REAL(dated + round(lead)), INT(entry->tagged), INT(entry->read), INT(entry->update),
            JSON(record)),
        0);
    word_index_add(state, key, record);
    cancellations_apply(state, key, entry->key == 0, message);
    json_decref(record);
}

static void store(struct state *state, struct catalogue *catalogue, const struct message *message)
{
    struct copies copies = {0};
    copies_load(&copies, state, "messages", NULL, message);
    struct repeat_result verdict = repeat_classify(message, copies.list, copies.count);
    if (verdict.kind != REPEAT_DUPLICATE) {
        struct entry entry = {.update = verdict.kind == REPEAT_UPDATE, .since = verdict.since};
        for (size_t i = 0; i < copies.count; i++)
            if (copies.list[i].superseded)
                take_over(state, copies.list[i].key, &entry);
        if (!entry.key)
            erase_oldest_if_full(state, catalogue, message->khz);
        insert(state, catalogue, message, &entry);
    }
    copies_free(&copies);
}

struct addition {
    const json_t *records;
    double now;
};

static void add(struct state *state, void *context)
{
    const struct addition *addition = context;
    struct catalogue catalogue;
    if (!catalogue_open(state, addition->now, &catalogue))
        return;
    if (catalogue.capacity != ARCHIVE_KEEP_ALL) {
        catalogue_count_time_off(state, &catalogue);
        erase_expired(state, &catalogue);
    }
    for (size_t i = 0; i < json_array_size(addition->records); i++) {
        struct message message;
        if (!message_read(&message, json_array_get(addition->records, i), catalogue.moment.utc))
            store(state, &catalogue, &message);
    }
    catalogue_save(state, &catalogue);
}

bool archive_add(struct state *state, const json_t *records, double now)
{
    return state_transact(state, add, &(struct addition){records, now});
}

struct marking {
    long long key;
    bool tag, on; /* the tag, or else the read mark */
    enum archive_result result;
};

static bool tags_are_full(struct state *state, const struct catalogue *catalogue, long long key)
{
    return catalogue->capacity != ARCHIVE_KEEP_ALL &&
           state_integer(state,
                         SQL("SELECT count(*) FROM messages WHERE tagged AND khz ="
                             " (SELECT khz FROM messages WHERE key = ? AND NOT tagged)",
                             INT(key)),
                         0) >= catalogue->capacity / 4;
}

static void mark(struct state *state, void *context)
{
    struct marking *marking = context;
    struct catalogue catalogue;
    catalogue_open(state, NAN, &catalogue);
    const char *update = marking->tag ? "UPDATE messages SET tagged = ? WHERE key = ? RETURNING 1"
                                      : "UPDATE messages SET read = ? WHERE key = ? RETURNING 1";
    if (marking->tag && marking->on && tags_are_full(state, &catalogue, marking->key))
        marking->result = ARCHIVE_TAGS_FULL;
    else if (state_integer(state, SQL(update, INT(marking->on), INT(marking->key)), false))
        marking->result = ARCHIVE_DONE;
    else
        marking->result = ARCHIVE_NO_SUCH_KEY;
    overview_note_mark(state);
}

enum archive_result archive_tag(struct state *state, long long key, bool tagged)
{
    struct marking marking = {.key = key, .tag = true, .on = tagged};
    return state_transact(state, mark, &marking) ? marking.result : ARCHIVE_FAILED;
}

enum archive_result archive_mark_read(struct state *state, long long key, bool read)
{
    struct marking marking = {.key = key, .on = read};
    return state_transact(state, mark, &marking) ? marking.result : ARCHIVE_FAILED;
}

long long archive_capacity(struct state *state)
{
    struct catalogue catalogue;
    catalogue_open(state, NAN, &catalogue);
    return catalogue.capacity;
}

static void set_capacity(struct state *state, void *context)
{
    const long long *capacity = context;
    struct catalogue catalogue;
    catalogue_open(state, NAN, &catalogue);
    /* Messages that were kept for ever now get 66 h. */
    if (catalogue.capacity == ARCHIVE_KEEP_ALL && *capacity != ARCHIVE_KEEP_ALL)
        state_run(state, SQL("UPDATE messages SET read = read OR stored < ?1 - ?2, stored = ?1",
                             REAL(catalogue.clock), INT(DAY)));
    settings_set_number(state, CATALOGUE_CAPACITY_SETTING, (double)*capacity);
    catalogue.capacity = *capacity;
    catalogue_save(state, &catalogue);
}

bool archive_set_capacity(struct state *state, long long capacity)
{
    return state_transact(state, set_capacity, &capacity);
}

static long long count_valid_records(struct state *state, const struct catalogue *catalogue)
{
    long long count = 0;
    sqlite3_stmt *rows = state_query(state, SQL("SELECT record," CATALOGUE_IS_KEPT "FROM messages",
                                                CATALOGUE_VALUES(catalogue)));
    while (state_row(state, rows)) {
        json_t *record = state_column_json(rows, 0);
        struct message message;
        if (message_read(&message, record, 0))
            state_mark_damaged(state, "damaged: a stored message cannot be read");
        count += sqlite3_column_int(rows, 1);
        json_decref(record);
    }
    return state_done(state, rows) ? count : -1;
}

long long archive_check(struct state *state, double now)
{
    struct catalogue catalogue;
    if (!state_verify(state) || !catalogue_open(state, now, &catalogue))
        return -1;
    long long count = count_valid_records(state, &catalogue);
    if (count < 0)
        return -1;
    state_begin(state);
    state_run(state, SQL("INSERT INTO cache_words (cache_words) VALUES ('integrity-check')"));
    catalogue_open(state, now, &catalogue);
    catalogue_save(state, &catalogue);
    return state_commit(state) ? count : -1;
}
