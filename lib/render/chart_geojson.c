#include "render/chart.h"

#include <math.h>

static json_t *coordinates(struct position at)
{
    return json_pack("[ff]", round(at.longitude * 1e6) / 1e6 + 0,
                     round(at.latitude * 1e6) / 1e6 + 0);
}

/* Takes ownership of the parts. */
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

static json_t *common_properties(const struct message *message, const struct shapes *shapes)
{
    json_t *properties = json_copy(message->record);
    json_object_del(properties, "type");
    json_object_del(properties, "sure");
    json_object_del(properties, "raw");
    json_object_del(properties, "raw_sure");
    json_object_set_new(properties, "incomplete", json_boolean(shapes->incomplete));
    record_set_number(properties, "berth_nm", shapes->berth_nm, 3);
    return properties;
}

/* Takes ownership of both. */
static json_t *feature(json_t *made_geometry, json_t *properties)
{
    return json_pack("{ss so so}", "type", "Feature", "geometry", made_geometry, "properties",
                     properties);
}

static json_t *shape_feature(const struct message *message, const struct shapes *shapes,
                             const struct shape *shape)
{
    static const char *const KINDS[] = {"point", "circle", "track", "area", "sector", "corridor"};
    const struct position *points = shapes_points(shapes, shape);
    json_t *properties = common_properties(message, shapes);
    record_set_text(properties, "shape", KINDS[shape->kind]);
    if (shape->kind == SHAPE_SECTOR)
        json_object_set_new(properties, "bearings",
                            json_pack("[ff]", shape->bearings[0], shape->bearings[1]));
    if (shape->kind == SHAPE_CIRCLE || shape->kind == SHAPE_SECTOR)
        json_object_set_new(properties, "centre", coordinates(points[0]));
    if (shape->radius_nm > 0)
        record_set_number(properties, "radius_nm", shape->radius_nm, 3);
    if (shape->follows_coast)
        json_object_set_new(properties, "follows_coast", json_true());
    struct outline outline;
    return feature(shapes_outline(shapes, shape, &outline) ? outline_geometry(&outline)
                                                           : points_geometry(points, shape->count),
                   properties);
}

json_t *chart_features(const struct message *message, const struct shapes *shapes)
{
    json_t *features = json_array();
    int failed = 0;
    for (size_t i = 0; i < shapes_count(shapes); i++)
        failed |=
            json_array_append_new(features, shape_feature(message, shapes, shapes_at(shapes, i)));
    if (shapes_count(shapes) == 0 && shapes->incomplete)
        failed |= json_array_append_new(features,
                                        feature(json_null(), common_properties(message, shapes)));
    if (!failed)
        return features;
    json_decref(features);
    return NULL;
}
