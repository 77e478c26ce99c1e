/* The full-text (FTS5) index of the archive's messages. */
#ifndef NVX_DB_WORD_INDEX_H
#define NVX_DB_WORD_INDEX_H

#include "base/buffer.h"
#include "db/state.h"

/* Makes the index, and fills it if the messages were salvaged without it. */
bool word_index_need(struct state *state);

/* Call these after a message's row is inserted, and before it is deleted. */
void word_index_add(struct state *state, long long key, const json_t *record);
void word_index_remove(struct state *state, long long key);

/* Quotes what a user typed for "cache_words MATCH", so that no word acts as an operator. */
void word_index_query(const char *typed, struct buffer *query);

#endif
