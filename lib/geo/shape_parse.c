/*
 * Positions with only commas and labels between them make a list, and the words before a list say
 * what it is. Where they do not, its positions stay single points.
 */
#include "geo/shape.h"

#include "geo/distance_parse.h"
#include "geo/normalise.h"
#include "geo/position_scan.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    LEAD_IN = 120,    /* characters before a list that may tell its shape */
    MAX_GARBLED = 40, /* that a position may have turned into, with the commas round it */
    MAX_COAST_PHRASE = 70,
};

static const char BOUNDS[] =
    "BOUNDED|BOUND BY|BOUND WITHIN|DELIMIT|LIMITED BY|ENCLOSED|OGRANIH|"
    "BEGRENZT|BORDERED|AREA FORMED|AREA DEFINED|WITHIN THE LINE|WITHIN LINE";
static const char AREAS[] =
    "AREA|MACROAREA|ZONE|ZONA$|REGION|INSIDE$|POLYGON|CORNER|RECTANGLE|BOX$|"
    "WITHIN THE FOLLOWING|WITHIN FOLLOWING|GEBIE|SEEGEBIET|SPERRGEBIET|"
    "SCHIESSGEBIET|SAHA|RAJON";
static const char LINES[] =
    "LINE$|LINES$|TRACK|ALONG$|JOINING$|CONNECTING$|CABLE ROUTE|PIPELINE ROUTE|"
    "LINII$|LINIE$|LIGNE$|LINEA$";
static const char THINGS[] = "BUOY|LIGHTBUOY|LIGHT$|LIGHTS$|BEACON|PLATFORM|STATIONS$|WRECK|LOW$|"
                             "HIGH$|CENTRED$|CENTERED$|IN POS|IN PSN|AT POS|AT PSN|BUI$|BUJ$";
static const char PLACING[] = "AT$|IN$|NEAR$|ON$|OF$|RADIUS|CANCEL|EXP";
static const char COASTS[] = "COAST$|COASTLINE|COASTAL LINE|SHORE|BEREGOW";
static const char FILLERS[] = "AND$|TO$|THEN$|THENCE$|UND$|ET$|LATITUDE$|LAT$|POINT$|PSN$|POS$";

struct reader {
    const char *text, *end;
    bool whole;
    const struct position_match *matches;
    size_t count;
    struct shapes *shapes;
};

/* Gap i lies before mention i, and the last gap after them all. */
static const char *gap_start(const struct reader *reader, size_t gap)
{
    return gap > 0 ? reader->matches[gap - 1].end : reader->text;
}

static const char *gap_end(const struct reader *reader, size_t gap)
{
    return gap < reader->count ? reader->matches[gap].start : reader->end;
}

static const char *in_gap(const struct reader *reader, size_t gap, const char *words)
{
    const char *start = gap_start(reader, gap), *end = gap_end(reader, gap);
    return words_find(end - start > LEAD_IN ? end - LEAD_IN : start, end, words);
}

/* How a stretch's last label, such as B. or (2), begins; ' ' if it has none, 0 if it has words. */
static char label_of(const char *at, const char *end)
{
    char label = ' ';
    while (at < end) {
        const char *filler = words_match(at, FILLERS);
        const char *close = *at == '(' ? memchr(at, ')', MIN((size_t)(end - at), 32)) : NULL;
        size_t length = 0;
        while (at + length < end && isalnum(at[length]))
            length++;
        if (filler || (close && close - at > 3))
            length = (size_t)((filler ? filler : close) - at);
        else if (length > 3 || (length == 3 && isalpha(at[2])) || words_match(at, PLACING))
            return 0;
        else if (length > 0)
            label = (char)(length == 1 ? *at : '+');
        at += MAX(length, 1);
    }
    return label;
}

static char gap_label(const struct reader *reader, size_t gap)
{
    return label_of(gap_start(reader, gap), gap_end(reader, gap));
}

enum link { LINK_NONE, LINK_PLAIN, LINK_COAST, LINK_GARBLED };

static enum link link_of(const struct reader *reader, size_t gap, enum shape_kind kind)
{
    long length = gap_end(reader, gap) - gap_start(reader, gap);
    if (gap == reader->count || reader->matches[gap].kind == MATCH_BOX)
        return LINK_NONE;
    if (gap_label(reader, gap))
        return LINK_PLAIN;
    if (kind == SHAPE_POINT || in_gap(reader, gap, AREAS) || in_gap(reader, gap, BOUNDS))
        return LINK_NONE;
    if (length <= MAX_COAST_PHRASE && in_gap(reader, gap, COASTS))
        return LINK_COAST;
    bool has_sense = *gap_start(reader, gap) == '.' || in_gap(reader, gap, LINES) ||
                     in_gap(reader, gap, THINGS) || in_gap(reader, gap, PLACING) ||
                     in_gap(reader, gap, "BETWEEN$");
    return length <= MAX_GARBLED && !has_sense ? LINK_GARBLED : LINK_NONE;
}

static bool is_later(const char *word, const char *than)
{
    return word && (!than || word > than);
}

static size_t plain_list_end(const struct reader *reader, size_t first)
{
    size_t end = first + 1;
    while (link_of(reader, end, SHAPE_POINT) == LINK_PLAIN)
        end++;
    return end;
}

static bool closes_ring(const struct reader *reader, size_t first, size_t last)
{
    struct position one = reader->matches[first].position, other = reader->matches[last].position;
    return last >= first + 3 && one.latitude == other.latitude && one.longitude == other.longitude;
}

static enum shape_kind kind_of(const struct reader *reader, size_t first)
{
    const char *area = in_gap(reader, first, AREAS), *line = in_gap(reader, first, LINES);
    const char *thing = in_gap(reader, first, THINGS), *bounds = in_gap(reader, first, BOUNDS);
    size_t count = plain_list_end(reader, first) - first;
    const char *after = gap_start(reader, first + count);
    const char *soon = MIN(after + 8, gap_end(reader, first + count));
    if (words_find(after, soon, NORMALISED_AREA_SUFFIX "|" NORMALISED_TRACK_SUFFIX))
        return count > 2 && words_find(after, soon, NORMALISED_AREA_SUFFIX) ? SHAPE_AREA
                                                                            : SHAPE_TRACK;
    if (count == 2 && is_later(in_gap(reader, first, "BETWEEN$"), thing))
        return SHAPE_TRACK;
    if (bounds)
        return SHAPE_AREA;
    if (is_later(line, area) && is_later(line, thing))
        return SHAPE_TRACK;
    return is_later(area, thing) || closes_ring(reader, first, first + count - 1) ? SHAPE_AREA
                                                                                  : SHAPE_POINT;
}

static void add_shape(struct reader *reader, struct shape shape, const struct position *points)
{
    struct shapes *shapes = reader->shapes;
    shapes->incomplete |= shape.broken;
    if (points) {
        shape.first = shapes->positions.length / sizeof *points;
        buffer_add(&shapes->positions, points, shape.count * sizeof *points);
    }
    if (shape.count == 0 || shapes->positions.failed)
        return;
    struct outline outline;
    shapes->incomplete |= shape.kind != SHAPE_POINT && !shapes_outline(shapes, &shape, &outline);
    buffer_add(&shapes->list, &shape, sizeof shape);
}

static void add_box(struct reader *reader, const struct position_match *box)
{
    struct position one = box->position, other = box->opposite;
    struct position corners[] = {
        one, {one.latitude, other.longitude}, other, {other.latitude, one.longitude}};
    add_shape(reader, (struct shape){.kind = SHAPE_AREA, .count = COUNT(corners)}, corners);
}

static bool has_full_stop(const char *at, const char *end)
{
    for (; at + 1 < end; at++)
        if (*at == '.' && isspace(at[1]) && !words_match(at - 3, "POS|PSN") && isalnum(at[-2]))
            return true;
    return false;
}

/* Whether a radius in this gap is of the position after it, rather than of the one before. */
static bool looks_ahead(const struct reader *reader, size_t gap,
                        const struct distance_phrase *radius)
{
    const char *start = gap_start(reader, gap), *end = gap_end(reader, gap);
    if (gap == reader->count || end - radius->end > LEAD_IN || has_full_stop(radius->end, end))
        return false;
    return gap == 0 || has_full_stop(start, radius->start) ||
           words_find(radius->end, end, "OF$|FROM$|AROUND$|CENT|AT$|ON$|OT$");
}

/* 0 if there is none, and NaN if it is damaged. */
static double radius_before(const struct reader *reader, size_t gap)
{
    struct distance_phrase radius = {.end = gap_start(reader, gap)};
    double nm = 0;
    while (distance_find_radius(radius.end, gap_end(reader, gap), &radius))
        nm = looks_ahead(reader, gap, &radius) ? radius.nm : 0;
    return nm;
}

static double radius_after(const struct reader *reader, size_t gap)
{
    const char *start = gap_start(reader, gap);
    struct distance_phrase radius;
    bool found = distance_find_radius(start, gap_end(reader, gap), &radius) &&
                 radius.start - start <= MAX_GARBLED && !looks_ahead(reader, gap, &radius);
    return found ? radius.nm : 0;
}

/* Whether a label stands directly before a mention, whatever comes before that. */
static bool has_own_label(const struct reader *reader, size_t index)
{
    const char *start = gap_start(reader, index), *at = gap_end(reader, index);
    while (at > start && !isalnum(at[-1]))
        at--;
    return at - start >= 2 && !isalnum(at[-2]) && strchr(".):", *at);
}

/* A radius holds for a whole list, but one that is given within an item holds for that alone. */
static void add_points(struct reader *reader, size_t first, size_t end)
{
    double before = radius_before(reader, first), after = radius_after(reader, end);
    size_t last_item = end - 1;
    while (last_item > first && gap_label(reader, last_item) == ' ')
        last_item--;
    for (size_t i = first; i < end; i++) {
        if (i > first && gap_label(reader, i) > ' ' && !has_own_label(reader, first))
            before = 0;
        double radius = after != 0 && i >= last_item && (before == 0 || i > first) ? after : before;
        struct shape shape = {.kind = radius == 0 ? SHAPE_POINT : SHAPE_CIRCLE,
                              .count = 1,
                              .radius_nm = radius,
                              .broken = isnan(radius)};
        if (reader->matches[i].kind == MATCH_POSITION)
            add_shape(reader, shape, &reader->matches[i].position);
    }
}

static size_t least_points(enum shape_kind kind)
{
    return kind == SHAPE_AREA ? 3 : 2;
}

static void add_joined(struct reader *reader, enum shape_kind kind, size_t first, size_t end)
{
    struct buffer *positions = &reader->shapes->positions;
    struct shape shape = {.kind = kind, .first = positions->length / sizeof(struct position)};
    for (size_t i = first; i < end; i++) {
        const struct position_match *match = &reader->matches[i];
        enum link link = i > first ? link_of(reader, i, kind) : LINK_PLAIN;
        shape.broken |= match->kind == MATCH_DAMAGED || link == LINK_GARBLED;
        shape.follows_coast |= link == LINK_COAST;
        if (match->kind == MATCH_POSITION) {
            buffer_add(positions, &match->position, sizeof match->position);
            shape.count++;
        }
    }
    const char *after = gap_start(reader, end);
    shape.follows_coast |= words_find(after, MIN(after + 24, gap_end(reader, end)), COASTS) != NULL;
    shape.radius_nm = kind == SHAPE_TRACK ? radius_before(reader, first) : 0;
    reader->shapes->incomplete |= isnan(shape.radius_nm);
    shape.broken |= !reader->whole && end == reader->count && reader->end - after < MAX_GARBLED;
    add_shape(reader, shape, NULL);
}

/* Labels may number the figures of a list, or its points: then they come too thickly for that. */
static bool labels_separate_shapes(const struct reader *reader, size_t first, size_t end,
                                   size_t least)
{
    size_t last = first;
    for (size_t i = first + 1; i <= end; i++)
        if (i == end || gap_label(reader, i) > ' ') {
            if (i - last < least)
                return false;
            last = i;
        }
    return true;
}

static void add_list(struct reader *reader, enum shape_kind kind, size_t first, size_t end)
{
    size_t least = least_points(kind);
    bool labelled = labels_separate_shapes(reader, first, end, least);
    for (size_t i = first + least; i + least <= end; i++) {
        char label = gap_label(reader, i);
        if (i - first >= least && ((labelled && label > ' ') || label == 'A' || label == '1' ||
                                   (kind == SHAPE_AREA && closes_ring(reader, first, i - 1)))) {
            add_joined(reader, kind, first, i);
            first = i;
        }
    }
    add_joined(reader, kind, first, end);
}

/* WITHIN 2 MILES OF TRACKLINE JOINING */
static bool is_corridor(const struct reader *reader, size_t gap)
{
    const char *line = in_gap(reader, gap, LINES);
    struct distance_phrase radius;
    return line && !distance_find_radius(line, gap_end(reader, gap), &radius) &&
           is_later(line, in_gap(reader, gap, THINGS));
}

/* Returns the mention after those that it took. */
static size_t read_list(struct reader *reader, size_t first)
{
    if (reader->matches[first].kind == MATCH_BOX) {
        add_box(reader, &reader->matches[first]);
        return first + 1;
    }
    enum shape_kind kind = kind_of(reader, first);
    size_t plain_end = plain_list_end(reader, first), end = plain_end;
    bool announced = plain_end > first + 1 || in_gap(reader, first, BOUNDS) ||
                     link_of(reader, end, kind) == LINK_COAST;
    while (announced && link_of(reader, end, kind) != LINK_NONE)
        end++;
    bool bounded = in_gap(reader, first, BOUNDS), has_radius = radius_before(reader, first) != 0;
    bool circles = has_radius && !bounded && !is_corridor(reader, first);
    if (kind != SHAPE_POINT && !circles && end - first >= least_points(kind)) {
        add_list(reader, kind, first, end);
        return end;
    }
    /* Its other sides are told in words. */
    reader->shapes->incomplete |= bounded && !has_radius && radius_after(reader, plain_end) == 0;
    add_points(reader, first, plain_end);
    return plain_end;
}

bool shapes_read(struct shapes *shapes, const char *text, bool whole)
{
    struct buffer normalised = {0}, matches = {0};
    normalise_text(text, &normalised);
    position_scan(buffer_text(&normalised), &matches);
    struct reader reader = {buffer_text(&normalised),
                            buffer_text(&normalised) + normalised.length,
                            whole,
                            (const struct position_match *)matches.bytes,
                            matches.length / sizeof(struct position_match),
                            shapes};
    struct distance_phrase berth;
    *shapes = (struct shapes){
        .incomplete = !whole && reader.count > 0,
        .berth_nm = distance_find_berth(reader.text, reader.end, &berth) ? berth.nm : NAN};
    for (size_t i = 0; i < reader.count; i++)
        shapes->incomplete |= reader.matches[i].kind == MATCH_DAMAGED;
    for (size_t i = 0; i < reader.count;)
        i = read_list(&reader, i);
    bool failed =
        normalised.failed || matches.failed || shapes->list.failed || shapes->positions.failed;
    buffer_free(&normalised);
    buffer_free(&matches);
    return !failed;
}
