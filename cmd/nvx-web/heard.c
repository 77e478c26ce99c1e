/* The heard log, a few entries at a time, and its summary for each station. */
#include "db/heard.h"
#include "cli/error.h"
#include "config/heard_log.h"
#include "config/own_position.h"
#include "routes.h"

#include <stdlib.h>

enum { PIECE_ENTRIES = 64 };

struct log_reply {
    struct state *state;
    struct own_position here;
    struct heard_query query;
    struct buffer *piece;
    long long count;
};

static void add_entry(json_t *entry, void *context)
{
    struct log_reply *reply = context;
    buffer_add_text(reply->piece, reply->count++ > 0 ? "," : "[\n");
    heard_log_locate(entry, reply->here);
    record_format(entry, reply->piece);
    reply->query.since = record_time(entry, "received", INFINITY);
    reply->query.after_key = json_integer_value(json_object_get(entry, "key"));
}

static enum http_progress end_array(const struct log_reply *reply)
{
    buffer_add_text(reply->piece, reply->count > 0 ? "]\n" : "[]\n");
    return HTTP_END;
}

static enum http_progress next_entries(void *context, struct buffer *piece)
{
    struct log_reply *reply = context;
    struct heard_query query = reply->query;
    reply->piece = piece;
    if (!heard_each(reply->state, &query, add_entry, reply))
        return HTTP_FAILED;
    return piece->length > 0 ? HTTP_MORE : end_array(reply);
}

static enum http_progress all_stations(void *context, struct buffer *piece)
{
    struct log_reply *reply = context;
    json_t *stations = heard_log_stations(reply->state);
    if (!stations)
        return HTTP_FAILED;
    reply->piece = piece;
    for (size_t i = 0; i < json_array_size(stations); i++)
        add_entry(json_array_get(stations, i), reply);
    json_decref(stations);
    return end_array(reply);
}

static struct log_reply *new_reply(struct site *site, const struct listing *listing)
{
    struct log_reply *reply = cli_allocated(malloc(sizeof *reply));
    *reply =
        (struct log_reply){site->state, own_position_fixed(site->state),
                           .query = {listing->since, listing->until, listing->khz,
                                     listing->stations, listing->subjects, .limit = PIECE_ENTRIES}};
    return reply;
}

void route_heard(struct site *site, const struct http_request *request, const struct query *query)
{
    static const struct http_stream STREAM = {"application/json", next_entries, free, false};
    http_reply_stream(request, &STREAM, new_reply(site, &query->listing));
}

void route_stations(struct site *site, const struct http_request *request,
                    const struct query *query)
{
    static const struct http_stream STREAM = {"application/json", all_stations, free, false};
    http_reply_stream(request, &STREAM, new_reply(site, &query->listing));
}
