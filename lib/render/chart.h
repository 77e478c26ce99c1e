/* Writes the shapes of a message as GeoJSON and as GPX. See nvx-geo(1). */
#ifndef NVX_RENDER_CHART_H
#define NVX_RENDER_CHART_H

#include "geo/shape.h"
#include "message/sender.h"

extern const char CHART_GPX_HEAD[], CHART_GPX_FOOT[];

/* The positions in such a message are of its highs and lows, not of the waters that it is for. */
bool chart_is_weather(const struct message *message);

/* Adds the distance from the ship to the record. False if the range may hide the message. */
bool chart_measure(const struct message *message, const struct shapes *shapes,
                   const struct own_position *here, double range_nm);

/* Each shape repeats the text. This cuts the text if a long list of points would make that huge. */
void chart_shorten(struct message *message, const struct shapes *shapes);

/* A new array of GeoJSON features; NULL if memory ran out. */
json_t *chart_features(const struct message *message, const struct shapes *shapes);

/* Two buffers, because GPX requires all waypoints to precede the first track. */
void chart_gpx(const struct message *message, const struct shapes *shapes, struct buffer *waypoints,
               struct buffer *tracks);

#endif
