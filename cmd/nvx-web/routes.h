/* What each path answers. */
#ifndef NVX_WEB_ROUTES_H
#define NVX_WEB_ROUTES_H

#include "query.h"
#include "site.h"

/* The context is the site. */
http_handler routes_handle;

/* It gives exactly one reply. */
typedef void route(struct site *site, const struct http_request *request,
                   const struct query *query);

route route_messages, route_geojson, route_gpx; /* messages.c */
route route_heard, route_stations;              /* heard.c */
route route_events;                             /* events.c */

#endif
