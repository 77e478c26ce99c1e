/* A message with its figures, as GeoJSON and as GPX. See nvx-geo(1). */
#ifndef NVX_RENDER_CHART_H
#define NVX_RENDER_CHART_H

#include "geo/shape.h"
#include "message/message.h"

extern const char CHART_GPX_HEAD[], CHART_GPX_FOOT[];

/* A new array of GeoJSON features; NULL if memory ran out. */
json_t *chart_features(const struct message *message, const struct shapes *shapes);

/* Apart, since a file must have all its waypoints before its first track. */
void chart_gpx(const struct message *message, const struct shapes *shapes, struct buffer *waypoints,
               struct buffer *tracks);

#endif
