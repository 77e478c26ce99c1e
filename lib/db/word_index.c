#include "db/word_index.h"

#include "base/utf8.h"
#include "cli/error.h"
#include "message/message.h"

static const char TABLES[] =
    "CREATE VIRTUAL TABLE IF NOT EXISTS cache_words USING fts5(text, content = '')";

/* Chinese has no spaces, so each character is a word, and a search for several is a phrase. */
static void add_spaced(struct buffer *text, uint32_t character)
{
    enum { FIRST_IDEOGRAPH = 0x2E80 };
    const char *space = character >= FIRST_IDEOGRAPH ? " " : "";
    buffer_add_text(text, space);
    buffer_add_char(text, character);
    buffer_add_text(text, space);
}

/* The index holds no text, so a deletion must repeat the words that were inserted. */
static void change(struct state *state, const char *command, long long key, const json_t *record)
{
    struct buffer words = {0};
    buffer_printf(&words, "%s ", record_text(record, "id", ""));
    const char *at = record_text(record, "text", "");
    for (uint32_t character; (character = utf8_next(&at));)
        add_spaced(&words, character);
    state_run(state,
              SQL("INSERT INTO cache_words (cache_words, rowid, text) VALUES (?, ?, ?)",
                  TEXT(command), INT(key), TEXT(cli_allocated(words.failed ? NULL : words.bytes))));
    buffer_free(&words);
}

void word_index_add(struct state *state, long long key, const json_t *record)
{
    change(state, NULL, key, record);
}

void word_index_remove(struct state *state, long long key)
{
    json_t *record = state_json(state, SQL("SELECT record FROM messages WHERE key = ?", INT(key)));
    if (record)
        change(state, "delete", key, record);
    json_decref(record);
}

static bool is_missing(struct state *state)
{
    return state_integer(state,
                         SQL("SELECT EXISTS (SELECT 1 FROM messages)"
                             " AND NOT EXISTS (SELECT 1 FROM cache_words_docsize)"),
                         false);
}

static void fill(struct state *state)
{
    sqlite3_stmt *rows = state_query(state, SQL("SELECT key, record FROM messages"));
    while (state_row(state, rows)) {
        long long key = sqlite3_column_int64(rows, 0);
        json_t *record = state_column_json(rows, 1);
        struct message message;
        if (message_read(&message, record, 0))
            state_run(state, SQL("DELETE FROM messages WHERE key = ?", INT(key)));
        else
            word_index_add(state, key, record);
        json_decref(record);
    }
    state_done(state, rows);
}

bool word_index_need(struct state *state)
{
    if (!state_need(state, TABLES))
        return false;
    if (!is_missing(state))
        return true;
    state_begin(state);
    if (is_missing(state))
        fill(state);
    return state_commit(state);
}

void word_index_query(const char *typed, struct buffer *query)
{
    bool in_word = false;
    for (uint32_t character = ' '; character;) {
        character = utf8_next(&typed);
        bool belongs = character > ' ' && character != '"';
        if (belongs != in_word)
            buffer_add_text(query, belongs ? "\"" : "\"* ");
        if (belongs)
            add_spaced(query, character);
        in_word = belongs;
    }
}
