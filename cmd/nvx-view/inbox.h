/*
 * The messages that a search finds, newest first, and the one that is chosen. Only their keys are
 * held; a record is read when it comes into view.
 */
#ifndef NVX_VIEW_INBOX_H
#define NVX_VIEW_INBOX_H

#include "db/listing.h"
#include "monitor/monitor.h"

struct inbox {
    struct state *state;
    struct listing search;
    char words[LISTING_MAX_WORDS_SIZE + 1];
    long long *keys;
    size_t count, chosen;
    int scroll;                  /* lines of the chosen message that are scrolled off */
    struct overview_stamp stamp; /* of the monitor, when the keys were read */
    long long version;
    json_t *records; /* by key */

    long long arrivals[2]; /* new keys to show: from 518 kHz, and from any frequency */
    double priority_until;
};

void inbox_open(struct inbox *inbox, struct state *state);
void inbox_close(struct inbox *inbox);

/* Follows the archive. It is cheap unless that has changed; on failure all stays as it was. */
bool inbox_refresh(struct inbox *inbox, const struct monitor *monitor);

/* Call it after a change of the search. */
void inbox_search(struct inbox *inbox);
void inbox_clear_search(struct inbox *inbox);
bool inbox_is_searching(const struct inbox *inbox);

/* Valid until the next refresh. NULL if there is no message there, or it is unreadable. */
json_t *inbox_record(struct inbox *inbox, size_t place);

void inbox_choose(struct inbox *inbox, long long place);

/* Whether a new message waits to be shown, and no unread 518 kHz message has priority. */
bool inbox_has_arrival(struct inbox *inbox);
void inbox_show_arrival(struct inbox *inbox);

#endif
