#include "geo/shape.h"

#include "geo/curve.h"

#include <math.h>

void shapes_free(struct shapes *shapes)
{
    buffer_free(&shapes->list);
    buffer_free(&shapes->positions);
}

size_t shapes_count(const struct shapes *shapes)
{
    return shapes->list.length / sizeof(struct shape);
}

const struct shape *shapes_at(const struct shapes *shapes, size_t index)
{
    return (const struct shape *)shapes->list.bytes + index;
}

const struct position *shapes_points(const struct shapes *shapes, const struct shape *shape)
{
    return (const struct position *)shapes->positions.bytes + shape->first;
}

bool shapes_outline(const struct shapes *shapes, const struct shape *shape, struct outline *outline)
{
    const struct position *points = shapes_points(shapes, shape);
    if (shape->broken || shape->kind == SHAPE_POINT)
        return false;
    if (shape->kind == SHAPE_CIRCLE)
        return curve_circle(outline, points[0], shape->radius_nm);
    if (shape->kind == SHAPE_SECTOR)
        return curve_sector(outline, points[0], shape->radius_nm, shape->bearings);
    if (shape->kind == SHAPE_CORRIDOR)
        return curve_corridor(outline, points, shape->count, shape->radius_nm);
    return (shape->kind == SHAPE_TRACK ? outline_line : outline_ring)(outline, points,
                                                                      shape->count);
}

static struct position nearer(struct position from, struct position held, struct position other)
{
    return position_distance_nm(from, held) <= position_distance_nm(from, other) ? held : other;
}

static struct position nearest_of(const struct shapes *shapes, const struct shape *shape,
                                  struct position from)
{
    const struct position *points = shapes_points(shapes, shape);
    struct position nearest = points[0];
    struct outline outline;
    if (shape->kind != SHAPE_CIRCLE && shapes_outline(shapes, shape, &outline))
        nearest = outline_nearest(&outline, from);
    else
        for (size_t i = 1; i < shape->count; i++)
            nearest = nearer(from, nearest, points[i]);
    if (!(shape->radius_nm > 0) || shape->kind == SHAPE_SECTOR)
        return nearest;
    return position_distance_nm(nearest, from) <= shape->radius_nm
               ? from
               : position_destination(nearest, position_bearing(nearest, from), shape->radius_nm);
}

struct position shapes_nearest(const struct shapes *shapes, struct position from)
{
    struct position nearest = {NAN, NAN};
    for (size_t i = 0; i < shapes_count(shapes); i++)
        if (shapes_at(shapes, i)->kind != SHAPE_CORRIDOR) /* its track gives the exact distance */
            nearest = nearer(from, nearest, nearest_of(shapes, shapes_at(shapes, i), from));
    return nearest;
}
