/*
 * Positions with only commas and labels between them form a list, and the words before a list give
 * its shape. This file finds the lists, and reads those that are tracks, corridors and areas.
 */
#include "geo/shape_reader.h"

#include "geo/arc.h"
#include "geo/distance_parse.h"
#include "geo/normalise.h"

#include <ctype.h>
#include <math.h>

enum { MAX_COAST_PHRASE = 70, MAX_LINK = 24 }; /* in characters */

static const char BOUNDS[] =
    "BOUNDED|BOUND BY|BOUND WITHIN|DELIMIT|LIMITED BY|ENCLOSED|OGRANIH|"
    "BEGRENZT|BORDERED|AREA FORMED|AREA DEFINED|WITHIN THE LINE|WITHIN LINE";
static const char AREAS[] =
    "AREA|MACROAREA|ZONE|ZONA$|REGION|INSIDE$|POLYGON|CORNER|RECTANGLE|BOX$|"
    "WITHIN THE FOLLOWING|WITHIN FOLLOWING|GEBIE|SEEGEBIET|SPERRGEBIET|"
    "SCHIESSGEBIET|SAHA|RAJON";
static const char POLYGONS[] = "POLYGON|RECTANG|TRIANGLE|SQUARE$|BOX$|SECTOR$";
static const char LINES[] = "LINE$|LINES$|TRACK|ALONG$|JOINING$|CONNECTING$|ROUTE$|"
                            "LINII$|LINIE$|LIGNE$|LINEA$";
#define CORRIDORS "CORRIDOR|STRIP$|SWATH|BUFFER|KORIDOR|POLOS"
#define OBJECTS "BUOY|LIGHTBUOY|LIGHT$|LIGHTS$|BEACON|PLATFORM|STATIONS$|WRECK|LOW$|HIGH$|BUI$|BUJ$"
static const char THINGS[] = OBJECTS "|CENTRED$|CENTERED$|IN POS|IN PSN|AT POS|AT PSN";
static const char PLACING[] = "AT$|IN$|NEAR$|ON$|OF$|RADIUS|CANCEL|EXP";
static const char COASTS[] = "COAST$|COASTLINE|COASTAL LINE|SHORE|BEREGOW";
static const char COAST_LIMITS[] = "ALONG THE COAST|ALONG COAST|OF THE COAST|OF THE SHORE|"
                                   "COAST AND|COASTLINE AND|SHORE AND|BY THE COAST";
static const char MOVES[] = "MOVE|SHIFT|RELOCAT|REPOSITION|DRIFT|CHANGE|AMEND|CORRECT";

/* Whether the words that end a gap make the next position the centre of an arc. */
static bool is_arc_centre(const struct shape_reader *reader, size_t index)
{
    const char *arc = index < reader->count ? gap_find(reader, index, "ARC$") : NULL;
    const char *end = gap_end(reader, index), *centre = arc ? words_find(arc, end, "CENT") : NULL;
    return centre && end - centre <= MAX_LINK && sentence_end(arc, end) == end &&
           !words_find(centre, end, "TO$");
}

/* Whether an arc in the text leads on to this position: ... THENCE ALONG AN ARC ... TO */
static bool is_arc_end(const struct shape_reader *reader, size_t index)
{
    const char *start = gap_start(reader, index), *end = gap_end(reader, index);
    const char *to = index < reader->count ? gap_find(reader, index, "TO$") : NULL;
    return to && end - to <= MAX_LINK && sentence_end(start, end) == end &&
           (gap_find(reader, index, "ARC$") || is_arc_centre(reader, index - 1));
}

enum link { LINK_NONE, LINK_PLAIN, LINK_COAST, LINK_ARC, LINK_GARBLED };

static enum link link_of(const struct shape_reader *reader, size_t gap, enum shape_kind kind)
{
    long length = gap_end(reader, gap) - gap_start(reader, gap);
    if (gap == reader->count || reader->matches[gap].kind == MATCH_BOX)
        return LINK_NONE;
    if (gap_label(reader, gap))
        return LINK_PLAIN;
    if (kind != SHAPE_POINT && (is_arc_centre(reader, gap) || is_arc_end(reader, gap)))
        return LINK_ARC;
    if (kind == SHAPE_POINT || gap_find(reader, gap, AREAS) || gap_find(reader, gap, BOUNDS))
        return LINK_NONE;
    if (length <= MAX_COAST_PHRASE && gap_find(reader, gap, COASTS))
        return LINK_COAST;
    bool has_sense = *gap_start(reader, gap) == '.' || gap_find(reader, gap, LINES) ||
                     gap_find(reader, gap, THINGS) || gap_find(reader, gap, PLACING) ||
                     gap_find(reader, gap, "BETWEEN$");
    return length <= MAX_GARBLED && !has_sense ? LINK_GARBLED : LINK_NONE;
}

static bool is_later(const char *word, const char *than)
{
    return word && (!than || word > than);
}

static size_t plain_list_end(const struct shape_reader *reader, size_t first)
{
    size_t end = first + 1;
    while (link_of(reader, end, SHAPE_POINT) == LINK_PLAIN)
        end++;
    return end;
}

static bool closes_ring(const struct shape_reader *reader, size_t first, size_t last)
{
    struct position one = reader->matches[first].position, other = reader->matches[last].position;
    return last >= first + 3 && one.latitude == other.latitude && one.longitude == other.longitude;
}

static bool find_half_width(const struct shape_reader *reader, size_t gap,
                            struct distance_phrase *width)
{
    return distance_find_half_width(gap_start(reader, gap), gap_end(reader, gap), width);
}

/* The word that puts a line through a list: JOINING, BETWEEN or FROM. NULL if there is none. */
static const char *line_word(const struct shape_reader *reader, size_t first, size_t count)
{
    const char *line = gap_find(reader, first, LINES), *from = gap_find(reader, first, "FROM$|FM$");
    const char *between = count == 2 ? gap_find(reader, first, "BETWEEN$") : NULL;
    if (count > 1 && from && gap_end(reader, first) - from <= MAX_LINK &&
        gap_find(reader, first + 1, "TO$") && !gap_find(reader, first, MOVES))
        return from;
    return is_later(between, line) ? between : line;
}

static enum shape_kind kind_of(const struct shape_reader *reader, size_t first)
{
    const char *area = gap_find(reader, first, AREAS);
    const char *thing = gap_find(reader, first, THINGS), *bounds = gap_find(reader, first, BOUNDS);
    size_t count = plain_list_end(reader, first) - first;
    const char *after = gap_start(reader, first + count);
    const char *soon = MIN(after + 8, gap_end(reader, first + count));
    if (words_find(after, soon, NORMALISED_AREA_SUFFIX "|" NORMALISED_TRACK_SUFFIX))
        return count > 2 && words_find(after, soon, NORMALISED_AREA_SUFFIX) ? SHAPE_AREA
                                                                            : SHAPE_TRACK;
    const char *line = line_word(reader, first, count);
    struct distance_phrase width;
    if ((find_half_width(reader, first, &width) && is_later(width.start, bounds) &&
         (line || width.nm > MIN_AREA_WIDTH_NM)) ||
        (count == 2 && is_later(line, thing) && words_match(line, "BETWEEN|FROM|FM")))
        return SHAPE_TRACK;
    if (bounds)
        return SHAPE_AREA;
    if (is_later(line, area) && is_later(line, thing))
        return SHAPE_TRACK;
    return is_later(area, thing) || closes_ring(reader, first, first + count - 1) ? SHAPE_AREA
                                                                                  : SHAPE_POINT;
}

static void add_box(struct shape_reader *reader, size_t index)
{
    const struct position_match *box = &reader->matches[index];
    struct position one = box->position, other = box->opposite;
    struct position corners[] = {
        one, {one.latitude, other.longitude}, other, {other.latitude, one.longitude}};
    reader_erase_words(reader, index, index + 1, POLYGONS);
    reader_erase_words(reader, index, index + 1, "PARALLELS$|BOUNDED|DELIMITED");
    reader_erase(reader, box->start, box->end);
    reader_add(reader, (struct shape){.kind = SHAPE_AREA, .count = COUNT(corners)}, corners);
}

static size_t least_points(enum shape_kind kind)
{
    return kind == SHAPE_AREA ? 3 : 2;
}

/* Appends the valid positions of a list, except the centres of arcs. False if any is missing. */
static bool read_corners(const struct shape_reader *reader, size_t first, size_t end,
                         struct corners *corners)
{
    bool complete = true;
    for (size_t i = first; i < end; i++) {
        const struct position_match *match = &reader->matches[i];
        complete &= match->kind != MATCH_DAMAGED;
        if (match->kind == MATCH_POSITION && (i == first || !is_arc_centre(reader, i)))
            corners->list[corners->count++] =
                (struct corner){match->position, gap_last_label(reader, i), false};
    }
    return complete;
}

/* The arcs are read from the last to the first, so that the indexes of earlier corners hold. */
static void insert_arcs(struct shape_reader *reader, size_t first, size_t end,
                        struct corners *corners)
{
    for (size_t gap = end, corner = corners->count; gap > first; gap--) {
        bool has_centre = gap < end && is_arc_centre(reader, gap);
        corner -= gap < end && !has_centre;
        const char *start = gap_start(reader, gap);
        const char *stop = has_centre ? sentence_end(start, gap_end(reader, gap + 1))
                                      : sentence_end(start + (*start == '.'), gap_end(reader, gap));
        bool leads_on = gap + has_centre < end;
        for (const char *arc; (arc = words_find(start, MIN(stop, gap_end(reader, gap)), "ARC$"));) {
            const char *clause = words_find(start, arc, "ARC$") ? arc : start;
            struct position centre =
                has_centre ? reader->matches[gap].position : (struct position){NAN, NAN};
            for (size_t i = 0; i < corners->count; i++)
                corners->list[i].arc_follows = leads_on && i + 1 == corner;
            reader->shapes->incomplete |= !arc_insert(corners, clause, stop, centre);
            reader_erase_words_between(reader, clause, stop, "ARC$|RADIUS$|CIRCLE$");
            stop = clause;
            has_centre = false;
        }
    }
}

/* The distance to each side of a track: 0 if the text gives none, NaN if it is damaged. */
static double read_half_width(struct shape_reader *reader, size_t first, size_t end)
{
    struct distance_phrase width;
    if (find_half_width(reader, first, &width) ||
        (find_half_width(reader, end, &width) &&
         (end == reader->count ||
          sentence_end(gap_start(reader, end), width.start) == width.start))) {
        reader_erase(reader, width.start, width.end);
        reader_erase_words_between(reader, gap_start(reader, end), gap_end(reader, end), CORRIDORS);
        return width.nm;
    }
    if (gap_find(reader, first, "ARC$") || gap_find(reader, end, "ARC$"))
        return 0;
    double before = radius_before(reader, first, true);
    return before != 0 ? before : radius_after(reader, end);
}

/* A line that turns too sharply for one outline is divided into corridors that overlap. */
static void add_corridor(struct shape_reader *reader, struct shape track)
{
    struct outline outline;
    track.kind = SHAPE_CORRIDOR;
    if (track.count <= 2 || shapes_outline(reader->shapes, &track, &outline)) {
        reader_add(reader, track, NULL);
        return;
    }
    struct shape rest = track;
    track.count = track.count / 2 + 1;
    rest.first += track.count - 1;
    rest.count -= track.count - 1;
    add_corridor(reader, track);
    add_corridor(reader, rest);
}

static void add_joined(struct shape_reader *reader, struct shape shape, size_t first, size_t end)
{
    const char *after = gap_start(reader, end);
    for (size_t i = first + 1; i < end; i++) {
        enum link link = link_of(reader, i, shape.kind);
        shape.broken |= link == LINK_GARBLED;
        shape.follows_coast |= link == LINK_COAST;
    }
    shape.follows_coast |=
        words_find(after, MIN(after + MAX_LINK, gap_end(reader, end)), COASTS) != NULL;
    reader->shapes->incomplete |= gap_find(reader, first, COAST_LIMITS) != NULL;
    shape.broken |= !reader->whole && end == reader->count && reader->end - after < MAX_GARBLED;

    /* A list that is too long for an outline is kept as points. */
    struct buffer *positions = &reader->shapes->positions;
    shape.first = positions->length / sizeof(struct position);
    for (size_t from = first, to; from < end; from = to) {
        struct corners corners = {.count = 0};
        to = MIN(end, from + OUTLINE_MAX_POINTS);
        shape.broken |= !read_corners(reader, from, to, &corners) || to < end;
        if (!shape.broken)
            insert_arcs(reader, from, to, &corners);
        for (size_t i = 0; i < corners.count; i++, shape.count++)
            buffer_add(positions, &corners.list[i].position, sizeof(struct position));
    }
    reader_add(reader, shape, NULL);
    if (shape.radius_nm > 0 && !shape.broken && !positions->failed)
        add_corridor(reader, shape);
}

/* Labels may number the shapes of a list. If they are too close for that, they number points. */
static bool labels_separate_shapes(const struct shape_reader *reader, size_t first, size_t end,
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

static void add_list(struct shape_reader *reader, enum shape_kind kind, size_t first, size_t end)
{
    size_t least = least_points(kind);
    bool labelled = labels_separate_shapes(reader, first, end, least);
    struct shape shape = {.kind = kind};
    reader->last_radius_nm = 0;
    if (kind == SHAPE_TRACK)
        shape.radius_nm = read_half_width(reader, first, end);
    reader->shapes->incomplete |= isnan(shape.radius_nm);
    if (kind == SHAPE_AREA || shape.radius_nm > 0)
        reader_erase_words(reader, first, end, CORRIDORS "|BOUNDED|DELIMITED|EXTENDING");
    if (kind == SHAPE_AREA)
        reader_erase_words(reader, first, end, POLYGONS);
    for (size_t i = first + least; i + least <= end; i++) {
        char label = gap_label(reader, i);
        if (i - first >= least && ((labelled && label > ' ') || label == 'A' || label == '1' ||
                                   (kind == SHAPE_AREA && closes_ring(reader, first, i - 1)))) {
            add_joined(reader, shape, first, i);
            first = i;
        }
    }
    add_joined(reader, shape, first, end);
}

/* WITHIN 2 MILES OF TRACKLINE JOINING */
static bool is_corridor(const struct shape_reader *reader, size_t first, size_t count)
{
    const char *line = line_word(reader, first, count);
    struct distance_phrase radius;
    return line && !distance_find_radius(line, gap_end(reader, first), &radius) &&
           is_later(line, gap_find(reader, first, THINGS));
}

/* Whether positions that were read as single points may have been meant as an outline. */
static bool may_be_outline(const struct shape_reader *reader, enum shape_kind kind, size_t first,
                           size_t count)
{
    const char *end = gap_end(reader, first);
    const char *near = end - MIN(end - gap_start(reader, first), MAX_LINK);
    bool leads_on = first + 1 < reader->count && gap_find(reader, first + 1, "TO$") &&
                    gap_end(reader, first + 1) - gap_start(reader, first + 1) <= MAX_GARBLED;
    if (words_find(near, end, "BETWEEN$|JOINING$|CONNECTING$") ||
        (leads_on && (count > 1 || words_find(near, end, "FROM$")) &&
         !gap_find(reader, first, MOVES)))
        return true;
    if (kind != SHAPE_POINT)
        return count > 1;
    return count > (gap_find(reader, first, "ALONG$") ? 1U : 2U) &&
           !gap_find(reader, first, OBJECTS "|MARKS$|RIGS$|WELL|OBSTRUCTION|MOORING|TURBINE|BERG");
}

/* Returns the index of the first position after the list. */
static size_t read_list(struct shape_reader *reader, size_t first)
{
    if (reader->matches[first].kind == MATCH_BOX) {
        add_box(reader, first);
        return first + 1;
    }
    enum shape_kind kind = kind_of(reader, first);
    size_t plain_end = plain_list_end(reader, first), end = plain_end;
    bool announced = plain_end > first + 1 || gap_find(reader, first, BOUNDS) ||
                     link_of(reader, end, kind) == LINK_COAST ||
                     link_of(reader, end, kind) == LINK_ARC;
    while (announced && link_of(reader, end, kind) != LINK_NONE)
        end++;
    bool circles = radius_before(reader, first, false) != 0 && !gap_find(reader, first, BOUNDS) &&
                   !is_corridor(reader, first, plain_end - first);
    if (kind != SHAPE_POINT && !circles && end - first >= least_points(kind)) {
        add_list(reader, kind, first, end);
        return end;
    }
    bool outline =
        gap_find(reader, first, BOUNDS) || may_be_outline(reader, kind, first, plain_end - first);
    size_t before = shapes_count(reader->shapes);
    reader_add_points(reader, first, plain_end);
    reader->shapes->incomplete |= outline && before < shapes_count(reader->shapes) &&
                                  shapes_at(reader->shapes, before)->kind == SHAPE_POINT;
    return plain_end;
}

bool shapes_read(struct shapes *shapes, const char *text, bool whole)
{
    struct buffer normalised = {0}, matches = {0};
    normalise_text(text, &normalised);
    position_scan(buffer_text(&normalised), &matches);
    struct shape_reader reader = {.text = normalised.bytes ? normalised.bytes : (char[]){""},
                                  .whole = whole,
                                  .matches = (const struct position_match *)matches.bytes,
                                  .count = matches.length / sizeof(struct position_match),
                                  .shapes = shapes};
    reader.end = reader.text + normalised.length;
    reader.is_of_light =
        words_find(reader.text, reader.end, "LIGHT|LT$|OGONX|MAQK") &&
        !words_find(reader.text, reader.end,
                    "FIRING|GUNNERY|EXERCISE|MISSILE|DANGER|PROHIBIT|RESTRICT|RADIUS");
    struct distance_phrase berth;
    *shapes = (struct shapes){
        .incomplete = !whole && reader.count > 0,
        .berth_nm = reader.count > 0 && distance_find_berth(reader.text, reader.end, &berth)
                        ? berth.nm
                        : NAN};
    for (size_t i = 0; i < reader.count; i++)
        shapes->incomplete |= reader.matches[i].kind == MATCH_DAMAGED;
    for (size_t i = 0; i < reader.count;)
        i = read_list(&reader, i);
    shapes->incomplete |= reader.count > 0 && reader_has_unread_shape(&reader);
    bool failed =
        normalised.failed || matches.failed || shapes->list.failed || shapes->positions.failed;
    buffer_free(&normalised);
    buffer_free(&matches);
    return !failed;
}
