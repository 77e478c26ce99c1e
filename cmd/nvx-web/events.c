/*
 * Server-Sent Events: each new message, and each new status. Nothing is queued for a client that
 * does not read. It has a cursor in the archive, and gets only the latest status.
 */
#include "cli/error.h"
#include "routes.h"

#include <stdlib.h>

enum { PIECE_MESSAGES = 16 };

struct follower {
    struct site *site;
    bool spectrum;
    struct listing_cursor cursor;
    long long status_number;
};

static void add_message(const char *line, void *piece)
{
    buffer_printf(piece, "event: message\ndata: %s\n\n", line);
}

static enum http_progress next_piece(void *context, struct buffer *piece)
{
    struct follower *follower = context;
    const struct site *site = follower->site;
    const struct overview_stamp *stamp = &site->monitor.stamp;
    if (follower->status_number != site->status_number)
        buffer_printf(piece, "event: status\ndata: %s\n",
                      buffer_text(&site->status[follower->spectrum]));
    follower->status_number = site->status_number;

    struct listing listing = LISTING_ALL;
    listing.max_revisions = PIECE_MESSAGES;
    bool behind =
        follower->cursor.archive != stamp->archive || follower->cursor.revision < stamp->revision;
    if (behind && !*site->monitor.db_error)
        listing_follow(site->state, &listing, &follower->cursor, add_message, piece);
    return HTTP_MORE;
}

static void count_follower(const struct follower *follower, int change)
{
    follower->site->followers += change;
    follower->site->spectrum_followers += follower->spectrum ? change : 0;
    if (follower->spectrum)
        follower->site->refresh_at = 0;
}

static void close_follower(void *follower)
{
    count_follower(follower, -1);
    free(follower);
}

void route_events(struct site *site, const struct http_request *request, const struct query *query)
{
    static const struct http_stream STREAM = {"text/event-stream", next_piece, close_follower,
                                              true};
    const struct overview_stamp *stamp = &site->monitor.stamp;
    struct follower *follower = cli_allocated(malloc(sizeof *follower));
    *follower = (struct follower){site, query->spectrum, {stamp->archive, stamp->revision}, 0};
    count_follower(follower, 1);
    http_reply_stream(request, &STREAM, follower);
}
