/*
 * Changes the message archive; db/listing.h reads it. Where a function takes now, that is the
 * time according to --now, or NaN for the machine's clocks.
 */
#ifndef NVX_DB_ARCHIVE_H
#define NVX_DB_ARCHIVE_H

#include "db/state.h"
#include "message/message.h"

/* The capacity: the number of messages for each frequency. */
enum {
    ARCHIVE_KEEP_ALL = 0,
    ARCHIVE_MIN_CAPACITY = 200,
    ARCHIVE_DEFAULT_CAPACITY = 1000,
    ARCHIVE_MAX_CAPACITY = 100000,
};

/*
 * Erases the messages that are too old, and then stores the message records of an array, which may
 * be empty, in one transaction. Call it every few minutes, so that time counts across power cuts.
 */
bool archive_add(struct state *state, const json_t *records, double now);

enum archive_result { ARCHIVE_DONE, ARCHIVE_NO_SUCH_KEY, ARCHIVE_TAGS_FULL, ARCHIVE_FAILED };

enum archive_result archive_tag(struct state *state, long long key, bool tagged);
enum archive_result archive_mark_read(struct state *state, long long key, bool read);

long long archive_capacity(struct state *state);
bool archive_set_capacity(struct state *state, long long capacity); /* erases nothing */

/*
 * Verifies the database, each record and the index of words, and that a write reaches the disk.
 * It leaves a damaged file where it is. Returns the number of messages, or -1: see state_error.
 */
long long archive_check(struct state *state, double now);

#endif
