/* Writes the shapes of a message as GeoJSON and as GPX. See nvx-geo(1). */
#ifndef NVX_RENDER_CHART_H
#define NVX_RENDER_CHART_H

#include "geo/shape.h"
#include "message/message.h"

extern const char CHART_GPX_HEAD[], CHART_GPX_FOOT[];

/* A new array of GeoJSON features; NULL if memory ran out. */
json_t *chart_features(const struct message *message, const struct shapes *shapes);

/* Two buffers, because GPX requires all waypoints to precede the first track. */
void chart_gpx(const struct message *message, const struct shapes *shapes, struct buffer *waypoints,
               struct buffer *tracks);

#endif
