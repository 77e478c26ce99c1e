#include "render/chart.h"

#include <math.h>

static json_t *coordinates(struct position at)
{
    return json_pack("[ff]", round(at.longitude * 1e6) / 1e6 + 0,
                     round(at.latitude * 1e6) / 1e6 + 0);
}

/* Takes the parts over. */
static json_t *geometry(const char *type, json_t *parts)
{
    bool single = json_array_size(parts) == 1;
    json_t *made = json_pack("{ss+ sO}", "type", single ? "" : "Multi", type, "coordinates",
                             single ? json_array_get(parts, 0) : parts);
    json_decref(parts);
    return made;
}

static json_t *points_geometry(const struct position *points, size_t count)
{
    json_t *parts = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(parts, coordinates(points[i]));
    return geometry("Point", parts);
}

static json_t *outline_geometry(const struct outline *outline)
{
    struct buffer pieces = {0};
    outline_split(outline, &pieces);
    const struct position *points = (const struct position *)pieces.bytes;
    json_t *parts = pieces.failed ? NULL : json_array();
    for (size_t i = 0; parts && i < pieces.length / sizeof *points; i++) {
        json_t *line = json_array();
        for (; !isnan(points[i].latitude); i++)
            json_array_append_new(line, coordinates(points[i]));
        if (outline->closed)
            json_array_append(line, json_array_get(line, 0));
        json_array_append_new(parts, outline->closed ? json_pack("[o]", line) : line);
    }
    buffer_free(&pieces);
    return geometry(outline->closed ? "Polygon" : "LineString", parts);
}

static json_t *common_properties(const struct message *message, const struct figures *figures)
{
    json_t *properties = json_copy(message->record);
    json_object_del(properties, "type");
    json_object_del(properties, "sure");
    json_object_del(properties, "raw");
    json_object_del(properties, "raw_sure");
    json_object_set_new(properties, "incomplete", json_boolean(figures->incomplete));
    record_set_number(properties, "berth_nm", figures->berth_nm, 3);
    return properties;
}

/* Takes both over. */
static json_t *feature(json_t *shape, json_t *properties)
{
    return json_pack("{ss so so}", "type", "Feature", "geometry", shape, "properties", properties);
}

static json_t *figure_feature(const struct message *message, const struct figures *figures,
                              const struct figure *figure)
{
    static const char *const SHAPES[] = {"point", "circle", "track", "area"};
    const struct position *points = figures_points(figures, figure);
    json_t *properties = common_properties(message, figures);
    record_set_text(properties, "shape", SHAPES[figure->shape]);
    if (figure->shape == FIGURE_CIRCLE)
        json_object_set_new(properties, "centre", coordinates(points[0]));
    if (figure->radius_nm > 0)
        record_set_number(properties, "radius_nm", figure->radius_nm, 3);
    if (figure->follows_coast)
        json_object_set_new(properties, "follows_coast", json_true());
    struct outline outline;
    return feature(figures_outline(figures, figure, &outline)
                       ? outline_geometry(&outline)
                       : points_geometry(points, figure->count),
                   properties);
}

json_t *chart_features(const struct message *message, const struct figures *figures)
{
    json_t *features = json_array();
    int failed = 0;
    for (size_t i = 0; i < figures_count(figures); i++)
        failed |= json_array_append_new(features,
                                        figure_feature(message, figures, figures_at(figures, i)));
    if (figures_count(figures) == 0 && figures->incomplete)
        failed |= json_array_append_new(features,
                                        feature(json_null(), common_properties(message, figures)));
    if (!failed)
        return features;
    json_decref(features);
    return NULL;
}
