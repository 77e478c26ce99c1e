/* The heard log: a row for each reception, and a summary for each station. See nvx-store(1). */
#ifndef NVX_DB_HEARD_H
#define NVX_DB_HEARD_H

#include "db/state.h"
#include "message/mask.h"

enum { HEARD_MAX_RECEPTIONS = 100000, HEARD_MAX_STATIONS = 5000 };

/* The one index serves both the order and the test for duplicates, so an entry writes few pages. */
#define HEARD_TABLES                                                                               \
    "CREATE TABLE IF NOT EXISTS heard (key INTEGER PRIMARY KEY, received INTEGER NOT NULL,"        \
    " fingerprint INTEGER NOT NULL, khz REAL NOT NULL, station INTEGER NOT NULL,"                  \
    " subject INTEGER NOT NULL, record TEXT NOT NULL, UNIQUE (received, fingerprint));"            \
    "CREATE TABLE IF NOT EXISTS heard_stations (khz REAL NOT NULL, station TEXT NOT NULL,"         \
    " name TEXT NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL, count INTEGER NOT NULL,"  \
    " best_snr_db REAL, sender TEXT, PRIMARY KEY (khz, station, name))"

/*
 * Adds a record of type "heard", unless the log has one with the same time and fingerprint. It does
 * not wait for the disk.
 */
bool heard_add(struct state *state, const json_t *entry, long long fingerprint);

/* An entry is listed if it meets every condition. */
struct heard_query {
    double since, until;         /* received at or after, and before */
    double khz;                  /* 0 for any */
    uint32_t stations, subjects; /* an entry without a letter is listed only by LETTERS_ALL */
    long long last;              /* only this many, the newest; 0 for all */

    /* For pages: at most "limit" entries, after the one with this key and the time in "since". */
    long long after_key, limit;
};

/* Visits the entries, oldest first, each with its "key". The record is borrowed. */
bool heard_each(struct state *state, const struct heard_query *query,
                void (*visit)(json_t *entry, void *context), void *context);

/*
 * A new array with a record of type "station" for each sender, the last heard first; NULL on
 * failure. It also covers receptions that have left the log.
 */
json_t *heard_stations(struct state *state);

#endif
