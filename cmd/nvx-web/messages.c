/* The stored messages as JSON, GeoJSON or GPX, a few at a time. */
#include "cli/clock.h"
#include "cli/error.h"
#include "config/own_position.h"
#include "details.h"
#include "routes.h"

#include <stdlib.h>
#include <string.h>

/* A piece ends at either limit. They bound the memory of a client, and the wait of the others. */
enum { PIECE_SIZE = 16384 };
static const double PIECE_S = 0.005;

/* GPX needs all waypoints before the first track, so it reads the messages twice. */
enum form { RECORDS, FEATURES, WAYPOINTS, TRACKS };

struct document {
    struct state *state;
    struct query query;
    enum form form;
    struct listing_pager pager;
    long long matches, items; /* the messages that match, and the array's elements so far */
    bool begun;

    /* For the current piece. */
    struct buffer *piece;
    struct own_position here;
    double deadline;
};

static void begin_item(struct document *document)
{
    if (document->items++ > 0)
        buffer_add_text(document->piece, ",");
}

static void add_features(struct document *document, const struct message *message,
                         const struct shapes *shapes)
{
    json_t *features = cli_allocated(chart_features(message, shapes));
    for (size_t i = 0; i < json_array_size(features); i++) {
        begin_item(document);
        record_format(json_array_get(features, i), document->piece);
    }
    json_decref(features);
}

static void add_message(struct document *document, struct message *message,
                        const struct shapes *shapes)
{
    if (document->query.details)
        details_add(message, shapes, &document->here);
    if (document->form == RECORDS) {
        begin_item(document);
        record_format(message->record, document->piece);
        return;
    }
    struct buffer other_pass = {0};
    chart_shorten(message, shapes);
    if (document->form == FEATURES)
        add_features(document, message, shapes);
    else if (document->form == WAYPOINTS)
        chart_gpx(message, shapes, document->piece, &other_pass);
    else
        chart_gpx(message, shapes, &other_pass, document->piece);
    buffer_free(&other_pass);
}

/* False if the range hides the message. */
static bool add_parsed(struct document *document, const char *line)
{
    json_t *record = json_loads(line, 0, NULL);
    struct message message;
    struct shapes shapes;
    bool matches = record && !message_read(&message, record, 0);
    if (matches) {
        if (!shapes_read(&shapes, message.text, message.whole))
            cli_fail("out of memory");
        matches = chart_measure(&message, &shapes, &document->here, document->query.range_nm);
        if (matches)
            add_message(document, &message, &shapes);
        shapes_free(&shapes);
    }
    json_decref(record);
    return matches;
}

static bool has_enough(const struct document *document)
{
    return document->query.newest > 0 && document->matches >= document->query.newest;
}

static void visit(const char *line, void *context)
{
    struct document *document = context;
    if (document->form == RECORDS && !document->query.details && isinf(document->query.range_nm)) {
        begin_item(document);
        buffer_printf(document->piece, "%s\n", line);
        document->matches++;
    } else {
        document->matches += add_parsed(document, line);
    }
    document->pager.page_is_full = has_enough(document) || clock_monotonic() > document->deadline ||
                                   document->piece->length >= PIECE_SIZE;
}

static void begin_pass(struct document *document, enum form form)
{
    document->form = form;
    document->matches = 0;
    listing_pager_start(&document->pager, &document->query.listing, document->query.newest > 0);
}

static enum http_progress next_piece(void *context, struct buffer *piece)
{
    static const char *const HEADS[] = {"[\n", "{\"type\":\"FeatureCollection\",\"features\":[\n",
                                        CHART_GPX_HEAD};
    static const char *const FEET[] = {"]\n", "]}\n", "", CHART_GPX_FOOT};
    struct document *document = context;
    if (!document->begun)
        buffer_add_text(piece, HEADS[document->form]);
    document->begun = true;
    document->piece = piece;
    document->here = own_position_now(document->state);
    document->deadline = clock_monotonic() + PIECE_S;
    if (!listing_page(document->state, &document->pager, visit, document))
        return HTTP_FAILED;
    bool ended = document->pager.ended;
    if (!ended && !has_enough(document))
        return HTTP_MORE;
    buffer_add_text(piece, document->form == FEATURES && !ended ? "],\"more\":true}\n"
                                                                : FEET[document->form]);
    if (document->form != WAYPOINTS)
        return HTTP_END;
    begin_pass(document, TRACKS);
    return HTTP_MORE;
}

static void reply(struct site *site, const struct http_request *request, const struct query *query,
                  enum form form)
{
    static const struct http_stream STREAMS[] = {
        [RECORDS] = {"application/json", next_piece, free, false},
        [FEATURES] = {"application/geo+json", next_piece, free, false},
        [WAYPOINTS] = {"application/gpx+xml", next_piece, free, false},
    };
    struct document *document = cli_allocated(calloc(1, sizeof *document));
    document->state = site->state;
    document->query = *query;
    document->query.listing.only_in_force |= form != RECORDS;
    begin_pass(document, form);
    http_reply_stream(request, &STREAMS[form], document);
}

void route_messages(struct site *site, const struct http_request *request,
                    const struct query *query)
{
    reply(site, request, query, RECORDS);
}

void route_geojson(struct site *site, const struct http_request *request, const struct query *query)
{
    reply(site, request, query, FEATURES);
}

void route_gpx(struct site *site, const struct http_request *request, const struct query *query)
{
    reply(site, request, query, WAYPOINTS);
}
