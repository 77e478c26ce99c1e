/*
 * Reads the message archive. Messages that are too old are left out here, and erased by
 * db/archive.h.
 */
#ifndef NVX_DB_LISTING_H
#define NVX_DB_LISTING_H

#include "db/state.h"
#include "message/mask.h"

#include <math.h>

enum { LISTING_MAX_WORDS_SIZE = 200 }; /* in bytes */

/* Start with LISTING_ALL. A message is listed if it meets every condition. */
struct listing {
    double now;                  /* the time according to --now; NaN for the machine's clocks */
    double khz;                  /* 0 for any */
    uint32_t stations, subjects; /* plain sets: see mask_judge for a port's rules */
    double since, until;         /* received at or after, and before */
    const char *words;           /* each begins a word of the text or the id, in either case */
    bool only_tagged, only_unread, only_in_force;
    long long key;           /* 0 for any */
    long long last;          /* only this many, the newest; 0 for all */
    long long max_revisions; /* how far one call of listing_follow may move; 0 for no limit */
};

#define LISTING_ALL                                                                                \
    ((struct listing){.now = NAN,                                                                  \
                      .stations = LETTERS_ALL,                                                     \
                      .subjects = LETTERS_ALL,                                                     \
                      .since = -INFINITY,                                                          \
                      .until = INFINITY})

/*
 * A new array of message records, oldest first, each with "key", "tagged" and "unread", and
 * the marks of nvx-store(1) for one that is not in force; NULL on failure. A message is unread
 * until it is marked, or for 24 h.
 */
json_t *listing_records(struct state *state, const struct listing *listing);

/* The one with this key, checked by message_read: a new reference, or NULL. */
json_t *listing_record(struct state *state, long long key);

/* Those of a listing, as lines of JSON without their line feed, and in constant memory. */
typedef void listing_visitor(const char *line, void *context);
bool listing_each(struct state *state, const struct listing *listing, listing_visitor *visit,
                  void *context);

/* Their keys alone, newest first, which is quick. The caller frees them. NULL on failure. */
long long *listing_keys(struct state *state, const struct listing *listing, size_t *count);

enum { LISTING_PAGER_KEYS = 1024 };

/* Reads a listing in pages. It holds no lock between them, so a slow reader delays no writer. */
struct listing_pager {
    struct listing listing;
    bool newest_first;
    bool page_is_full; /* the visitor sets it to end a page */
    bool ended;
    double place; /* with key, the position of the last of the keys */
    long long key, keys[LISTING_PAGER_KEYS];
    size_t next, count;
};

void listing_pager_start(struct listing_pager *pager, const struct listing *listing,
                         bool newest_first);
bool listing_page(struct state *state, struct listing_pager *pager, listing_visitor *visit,
                  void *context);

/* The position of a reader that follows the archive. {0} is before the first message. */
struct listing_cursor {
    long long archive, revision;
};

bool listing_skip_to_end(struct state *state, struct listing_cursor *cursor);

/*
 * Visits what was stored or replaced since the cursor, in that order, and moves the cursor. A
 * better copy of a satisfactory message has "update".
 */
bool listing_follow(struct state *state, const struct listing *listing,
                    struct listing_cursor *cursor, listing_visitor *visit, void *context);

#endif
