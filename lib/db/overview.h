/* What a display must know of the archive without reading its messages. */
#ifndef NVX_DB_OVERVIEW_H
#define NVX_DB_OVERVIEW_H

#include "db/state.h"

/* It changes when a message is stored, tagged or marked, and takes microseconds to read. */
struct overview_stamp {
    long long archive, revision, marks;
};

bool overview_stamp(struct state *state, struct overview_stamp *stamp);

/* For whoever changes a tag or a read mark. */
void overview_note_mark(struct state *state);

struct overview_counts {
    long long stored, unread, tagged;
};

bool overview_count(struct state *state, struct overview_counts *counts);

/* The key of the last unread message stored after a revision, on a frequency or with 0 on any. */
long long overview_latest_unread(struct state *state, long long revision, double khz);

/*
 * A new array of the search-and-rescue messages of the last 66 h that nobody has read and that
 * nvx-alert never saw, newest first, each with its "key". NULL on failure.
 */
json_t *overview_unalerted_sar(struct state *state, size_t most);

/* Marks as read all up to a revision, except SAR messages, which must be read one by one. */
bool overview_mark_all_read(struct state *state, long long revision);

#endif
