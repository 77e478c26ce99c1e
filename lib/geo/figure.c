#include "geo/figure.h"

#include <math.h>

void figures_free(struct figures *figures)
{
    buffer_free(&figures->list);
    buffer_free(&figures->positions);
}

size_t figures_count(const struct figures *figures)
{
    return figures->list.length / sizeof(struct figure);
}

const struct figure *figures_at(const struct figures *figures, size_t index)
{
    return (const struct figure *)figures->list.bytes + index;
}

const struct position *figures_points(const struct figures *figures, const struct figure *figure)
{
    return (const struct position *)figures->positions.bytes + figure->first;
}

bool figures_outline(const struct figures *figures, const struct figure *figure,
                     struct outline *outline)
{
    const struct position *points = figures_points(figures, figure);
    if (figure->broken || figure->shape == FIGURE_POINT)
        return false;
    if (figure->shape == FIGURE_CIRCLE)
        return outline_circle(outline, points[0], figure->radius_nm);
    return (figure->shape == FIGURE_TRACK ? outline_line : outline_ring)(outline, points,
                                                                         figure->count);
}

static struct position nearer(struct position from, struct position held, struct position other)
{
    return position_distance_nm(from, held) <= position_distance_nm(from, other) ? held : other;
}

static struct position nearest_of(const struct figures *figures, const struct figure *figure,
                                  struct position from)
{
    const struct position *points = figures_points(figures, figure);
    struct position nearest = points[0];
    struct outline outline;
    if (figure->shape != FIGURE_CIRCLE && figures_outline(figures, figure, &outline))
        nearest = outline_nearest(&outline, from);
    else
        for (size_t i = 1; i < figure->count; i++)
            nearest = nearer(from, nearest, points[i]);
    if (!(figure->radius_nm > 0))
        return nearest;
    return position_distance_nm(nearest, from) <= figure->radius_nm
               ? from
               : position_travel(nearest, position_bearing(nearest, from), figure->radius_nm);
}

struct position figures_nearest(const struct figures *figures, struct position from)
{
    struct position nearest = {NAN, NAN};
    for (size_t i = 0; i < figures_count(figures); i++)
        nearest = nearer(from, nearest, nearest_of(figures, figures_at(figures, i), from));
    return nearest;
}
