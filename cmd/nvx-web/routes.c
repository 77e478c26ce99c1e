#include "routes.h"

#include "db/alerts.h"
#include "db/archive.h"
#include "files.h"
#include "monitor/sar.h"

#include <string.h>

static void route_status(struct site *site, const struct http_request *request,
                         const struct query *query)
{
    (void)query;
    http_reply_json(request, buffer_text(&site->status[true]));
}

static void reply_saved(struct site *site, const struct http_request *request,
                        enum archive_result result)
{
    site->refresh_at = 0; /* state_changed sees only the writes of other programs */
    if (result == ARCHIVE_DONE)
        http_reply_text(request, MHD_HTTP_OK, "Saved.");
    else if (result == ARCHIVE_NO_SUCH_KEY)
        http_reply_text(request, MHD_HTTP_NOT_FOUND, "No message or alert has that key.");
    else if (result == ARCHIVE_TAGS_FULL)
        http_reply_text(request, MHD_HTTP_CONFLICT,
                        "Tags fill a quarter of this frequency's capacity: untag one first.");
    else
        http_reply_text(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", state_error(site->state));
}

static void route_tag(struct site *site, const struct http_request *request,
                      const struct query *query)
{
    bool tagged = strcmp(request->path, "/api/tag") == 0;
    reply_saved(site, request, archive_tag(site->state, query->listing.key, tagged));
}

static void route_read(struct site *site, const struct http_request *request,
                       const struct query *query)
{
    reply_saved(site, request, archive_mark_read(site->state, query->listing.key, true));
}

static void route_read_all(struct site *site, const struct http_request *request,
                           const struct query *query)
{
    long long revision = query->revision ? query->revision : site->monitor.stamp.revision;
    reply_saved(site, request,
                overview_mark_all_read(site->state, revision) ? ARCHIVE_DONE : ARCHIVE_FAILED);
}

/* The number of alerts with that key, or -1 on failure. */
static int acknowledge(struct site *site, long long key)
{
    for (size_t i = 0; i < json_array_size(site->monitor.sar); i++) {
        const json_t *item = json_array_get(site->monitor.sar, i);
        if (json_integer_value(json_object_get(item, "alert")) == key)
            return sar_acknowledge(site->state, item) ? 1 : -1;
    }
    return alerts_acknowledge(site->state, key);
}

/* To alerts_acknowledge, 0 means all. Here each alert must be named, and so has been seen. */
static void route_acknowledge(struct site *site, const struct http_request *request,
                              const struct query *query)
{
    int count = query->alert ? acknowledge(site, query->alert) : 0;
    reply_saved(site, request,
                count > 0    ? ARCHIVE_DONE
                : count == 0 ? ARCHIVE_NO_SUCH_KEY
                             : ARCHIVE_FAILED);
}

#define SEARCH                                                                                     \
    " words stations subjects khz range since until unread tagged in-force key newest details "

static const struct route_entry {
    const char *path, *parameters;
    route *reply;
    enum { MONITORS, LISTS, CHANGES } use; /* only the first works while the database fails */
} ROUTES[] = {
    {"/api/status", "", route_status, MONITORS},
    {"/api/events", " spectrum ", route_events, MONITORS},
    {"/api/messages", SEARCH, route_messages, LISTS},
    {"/warnings.geojson", SEARCH, route_geojson, LISTS},
    {"/warnings.gpx", SEARCH, route_gpx, LISTS},
    {"/api/heard", " since until khz stations subjects ", route_heard, LISTS},
    {"/api/stations", "", route_stations, LISTS},
    {"/api/acknowledge", " alert ", route_acknowledge, CHANGES},
    {"/api/tag", " key ", route_tag, CHANGES},
    {"/api/untag", " key ", route_tag, CHANGES},
    {"/api/read", " key ", route_read, CHANGES},
    {"/api/read-all", " revision ", route_read_all, CHANGES},
};

static void follow_route(struct site *site, const struct http_request *request,
                         const struct route_entry *entry)
{
    struct query query;
    if ((entry->use == CHANGES && !access_check_change(&site->access, request)) ||
        !query_read(request, entry->parameters, &query))
        return;
    site_refresh(site);
    if (entry->use != MONITORS && *site->monitor.db_error)
        http_reply_text(request, MHD_HTTP_SERVICE_UNAVAILABLE, "%s", site->monitor.db_error);
    else
        entry->reply(site, request, &query);
}

void routes_handle(void *context, const struct http_request *request)
{
    struct site *site = context;
    const struct route_entry *entry = NULL;
    for (size_t i = 0; i < COUNT(ROUTES); i++)
        if (strcmp(request->path, ROUTES[i].path) == 0)
            entry = &ROUTES[i];
    if (!access_check_host(&site->access, request) ||
        !http_check_method(request, entry && entry->use == CHANGES))
        return;
    if (entry)
        follow_route(site, request, entry);
    else if (!files_reply(site->files, request))
        http_reply_text(request, MHD_HTTP_NOT_FOUND, "There is no such page.");
}
