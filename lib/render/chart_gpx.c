/* Outlines are tracks: OpenCPN would take a route for one to be sailed, and mark all its points. */
#include "render/chart.h"

#include "base/utc.h"
#include "base/utf8.h"
#include "bridge/cause.h"
#include "render/layout.h"

#include <math.h>

const char CHART_GPX_HEAD[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<gpx version=\"1.1\" creator=\"nvx-geo\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
const char CHART_GPX_FOOT[] = "</gpx>\n";

static void add_escaped(struct buffer *xml, const char *text)
{
    for (uint32_t character; (character = utf8_next(&text));) {
        if (character == '<' || character == '>' || character == '&')
            buffer_printf(xml, "&#%u;", character);
        else if (character != '\n' && (utf8_is_control(character) || (character | 1) == 0xFFFF))
            buffer_add_char(xml, '?');
        else
            buffer_add_char(xml, character);
    }
}

/* GPX has -180 but not 180. */
static void add_place(struct buffer *xml, const char *element, struct position at)
{
    double longitude = position_wrap(round(at.longitude * 1e6) / 1e6);
    buffer_printf(xml, "<%s lat=\"%.6f\" lon=\"%.6f\"", element, at.latitude,
                  longitude == 180 ? -180 : longitude);
}

static void add_words(struct buffer *xml, const struct message *message,
                      const struct shapes *shapes, const struct shape *shape)
{
    struct buffer cancellation = {0};
    layout_cancellation(message->record, &cancellation);
    buffer_printf(xml, "<name>%s%s%s</name><desc>", message->id,
                  cancellation.length > 0 ? " (not in force)" : "",
                  shapes->incomplete ? " (incomplete)" : "");
    if (cancellation.length > 0) {
        buffer_add_text(xml, "[");
        add_escaped(xml, buffer_text(&cancellation));
        buffer_add_text(xml, "]\n");
    }
    buffer_free(&cancellation);
    if (shapes->incomplete)
        buffer_add_text(xml, "[incomplete: not all of this message could be plotted]\n");
    if (shape->follows_coast)
        buffer_add_text(xml, "[a side that is drawn straight follows the coast]\n");
    add_escaped(xml, message->text);
    buffer_add_text(xml, "</desc>");
}

/* These are names of OpenCPN's icons. */
static const char *symbol_of(const struct message *message)
{
    return cause_is_sar(message)       ? "Hazard-Danger"
           : chart_is_weather(message) ? "Info-Info"
                                       : "Hazard-Warning";
}

static void add_shape(const struct message *message, const struct shapes *shapes,
                      const struct shape *shape, struct buffer *waypoints, struct buffer *tracks)
{
    char time[UTC_TEXT_SIZE];
    struct outline outline;
    bool joined = shapes_outline(shapes, shape, &outline);
    for (size_t i = 0; i < shape->count && (!joined || shape->kind == SHAPE_CIRCLE); i++) {
        add_place(waypoints, "wpt", shapes_points(shapes, shape)[i]);
        buffer_printf(waypoints, "><time>%s</time>", utc_format(message->received, time));
        add_words(waypoints, message, shapes, shape);
        buffer_printf(waypoints, "<sym>%s</sym></wpt>\n", symbol_of(message));
    }
    if (!joined)
        return;
    buffer_add_text(tracks, "<trk>");
    add_words(tracks, message, shapes, shape);
    buffer_add_text(tracks, "<trkseg>\n");
    for (size_t i = 0; i < outline.count + outline.closed; i++) {
        add_place(tracks, "trkpt", outline.points[i % outline.count]);
        buffer_add_text(tracks, "/>\n");
    }
    buffer_add_text(tracks, "</trkseg></trk>\n");
}

void chart_gpx(const struct message *message, const struct shapes *shapes, struct buffer *waypoints,
               struct buffer *tracks)
{
    for (size_t i = 0; i < shapes_count(shapes); i++)
        add_shape(message, shapes, shapes_at(shapes, i), waypoints, tracks);
}
