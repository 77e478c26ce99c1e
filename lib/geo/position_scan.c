/*
 * Many errors are not marked: a digit is missing, or was received as a letter. A station writes the
 * latitude and the longitude (the two halves) in the same form, so a mismatch shows damage.
 */
#include "geo/position_scan.h"

#include "geo/angle.h"
#include "geo/normalise.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    MAX_SEPARATOR = 24,
    LOOK_BACK = 8,
    MAX_HALF = 14,
    MAX_POSITION = 64,
    STARS_THAT_HIDE = 6, /* 55N10W */
};

struct text {
    const char *start;
    bool german;        /* there O is east */
    bool norwegian;     /* there the minutes may lack their leading zero */
    const char *unread; /* after the last position */
};

struct pair {
    struct angle north, east;
    const char *separator;
};

/* The character so many places back, or a blank before the start of the text. */
static char before(const struct text *text, const char *at, int back)
{
    return (char)(at - text->start >= back ? at[-back] : ' ');
}

static const char *skip_marks(const char *at)
{
    for (int i = 0; i < MAX_SEPARATOR && *at && strchr(" \n,;:./-=", *at); i++)
        at++;
    return at;
}

static const char *skip_separator(const char *at)
{
    static const char WORDS[] =
        "AND$|UND$|ET$|Y$|LONGITUDES$|LONGITUDE$|LONGITUD$|LONG$|LON$|L$|G$|BETWEEN$|FROM$";
    for (int words = 0; words < 2; words++) {
        const char *end = words_match(skip_marks(at), WORDS);
        at = end ? end : at;
    }
    return skip_marks(at);
}

static bool read_pair(const char *at, struct pair *pair)
{
    if (!angle_read(at, &pair->north) || !angle_is_latitude(&pair->north))
        return false;
    pair->separator = pair->north.end;
    return angle_read(skip_separator(pair->separator), &pair->east) &&
           angle_is_longitude(&pair->east);
}

/* Whether it could be the end of a longer latitude, as 38 40N is of 40 38 40N. */
static bool may_begin_earlier(const struct text *text, const struct angle *north)
{
    const char *at = north->start;
    char last = before(text, at, 1);
    bool after_number = angle_is_digit(before(text, at, 2));
    bool whole_degrees = north->fields == 1 && north->digits[0] <= 2;
    if (last == '*')
        return !north->dashed || north->digits[0] != 2 || isdigit(before(text, at, 2)) ||
               strchr("-.,", before(text, at, 2));
    if (last == '\n')
        return after_number && north->digits[0] == 1;
    if (strchr(".,'^", last) && after_number)
        return whole_degrees || north->digits[0] == 1 || last == '^';
    if (last == '-')
        return after_number;
    /* 0337N could be minutes that have lost their point, after degrees that cannot be read. */
    bool after_star = before(text, at, 2) == '*' || before(text, at, 3) == '*';
    return last == ' ' && after_number && angle_is_digit(before(text, at, 3)) &&
           !isalnum(before(text, at, 4)) && !strchr(".,/:-", before(text, at, 4)) &&
           !north->dashed && (north->digits[0] <= 2 || after_star) && north->fields < 3;
}

/* Forecasts are full of such as 5-10 S 8-13 W, and of 15 N 12 E OF GOTLAND. */
static bool may_be_wind(const struct text *text, const struct pair *pair)
{
    const struct angle *north = &pair->north, *east = &pair->east;
    if (north->decimals || north->spelled || north->marked || north->digits[0] > 2)
        return false;
    if (north->fields == 1 && isalpha(before(text, north->start, 1)))
        return true;
    if (north->attached && east->attached)
        return false;
    if (north->digits[0] == 1 || (east->digits[0] == 1 && east->dashed))
        return true;
    return north->fields == 1 &&
           (words_match(east->end, " OF$| PART") ||
            memchr(pair->separator, '.', (size_t)(east->start - pair->separator)) ||
            (east->end[0] == '-' && isalpha(east->end[1])));
}

static bool is_padded(const struct angle *east)
{
    return *east->start == '0';
}

/* Norway, China and a few others leave out the leading zero of the minutes. */
static bool omits_zeros(const struct text *text, const struct pair *pair)
{
    if (text->norwegian)
        return true;
    return !is_padded(&pair->east) &&
           (pair->east.digits[0] == 3 || pair->east.marked || *pair->separator == '/' ||
            pair->separator == pair->east.start);
}

static bool halves_match(const struct text *text, const struct pair *pair, struct angle_value north,
                         struct angle_value east)
{
    bool plain = pair->north.attached && pair->east.attached && !north.decimals && !east.decimals;
    bool minutes_in_one = north.unit + east.unit == ANGLE_DEGREES + ANGLE_MINUTES && plain &&
                          (pair->north.dashed || pair->east.dashed) && pair->east.digits[0] > 1;
    if (north.unit != east.unit && !minutes_in_one)
        return false;
    bool whole_in_one =
        pair->north.spaced && pair->east.spaced && north.decimals * east.decimals == 0;
    if ((north.point_lost || east.point_lost) && north.decimals != east.decimals && !whole_in_one)
        return false;
    if ((north.short_field || east.short_field) && !omits_zeros(text, pair))
        return false;
    return pair->north.digits[0] > 1 || !is_padded(&pair->east);
}

/* A digit that is received as a letter can look like the hemisphere: 22.5WE was 22.52E. */
static bool hemisphere_is_sure(const struct text *text, const struct pair *pair,
                               enum angle_unit unit)
{
    const struct angle *east = &pair->east;
    /* From the North Sea to Norway, all who write O mean east. */
    bool nordic = angle_value(&pair->north).degrees >= 51 && angle_value(east).degrees > -32;
    if (east->hemisphere == 'O' &&
        (text->german || nordic || (unit == ANGLE_DEGREES && !east->attached)))
        return false;
    return !east->runs_on || (unit > ANGLE_DEGREES && east->decimals >= pair->north.decimals);
}

static bool read_position(const struct text *text, const char *at, struct position_match *match)
{
    struct pair pair;
    if (!read_pair(at, &pair) || may_begin_earlier(text, &pair.north) || may_be_wind(text, &pair))
        return false;
    struct angle_value north = angle_value(&pair.north), east = angle_value(&pair.east);
    *match = (struct position_match){
        at, pair.east.end, MATCH_POSITION, {north.degrees, east.degrees}, {NAN, NAN}};
    return position_is_valid(match->position) && halves_match(text, &pair, north, east) &&
           hemisphere_is_sure(text, &pair, east.unit);
}

static bool read_hemisphere_and_number(const char *at, const char *hemispheres, struct angle *angle)
{
    if (!*at || !strchr(hemispheres, *at) || !angle_read_number(at + 1 + (at[1] == ' '), angle))
        return false;
    angle->hemisphere = *at;
    angle->attached = at[1] != ' ';
    return true;
}

/* N6325 E01023, or N 63 25,5 E 010 23,1. A wind of N 10-15 E 15-20 lacks the third digit. */
static bool read_hemispheres_first(const struct text *text, const char *at,
                                   struct position_match *match)
{
    struct pair pair;
    if (isalnum(before(text, at, 1)) || !read_hemisphere_and_number(at, "NS", &pair.north))
        return false;
    const char *last = at;
    while (last > text->start && at - last < LOOK_BACK && isspace(last[-1]))
        last--;
    bool may_be_suffix =
        angle_is_digit(before(text, last, 1)) && last != text->unread && !pair.north.attached;
    pair.separator = pair.north.end;
    if (may_be_suffix ||
        !read_hemisphere_and_number(skip_separator(pair.separator), "EW", &pair.east))
        return false;
    struct angle_value north = angle_value(&pair.north), east = angle_value(&pair.east);
    bool in_full = pair.east.digits[0] >= 3 && pair.north.digits[0] >= 2;
    if (east.unit == ANGLE_DEGREES ? !(in_full && pair.north.attached && pair.east.attached)
                                   : !in_full && !pair.east.decimals)
        return false;
    *match = (struct position_match){
        at, pair.east.end, MATCH_POSITION, {north.degrees, east.degrees}, {NAN, NAN}};
    /* No hemisphere follows, so only the number of decimals shows that the end is complete. */
    if (!position_is_valid(match->position) || !halves_match(text, &pair, north, east) ||
        north.decimals != east.decimals || isalpha(*pair.east.end))
        match->kind = MATCH_DAMAGED;
    return true;
}

/* Some stations break a line at a fixed width, even within a number. */
static bool read_across_break(const struct text *text, const char *at, struct position_match *match)
{
    char window[LOOK_BACK + MAX_POSITION + 1] = {0};
    size_t back = MIN((size_t)(at - text->start), LOOK_BACK), length = strnlen(at, MAX_POSITION);
    for (size_t cut = 1; cut < length; cut++) {
        if (at[cut] != '\n')
            continue;
        memcpy(window, at - back, back + cut);
        memcpy(window + back + cut, at + cut + 1, length - cut - 1);
        if (read_position(&(struct text){window, text->german, text->norwegian, NULL},
                          window + back, match) &&
            match->end > window + back + cut &&
            memchr(match->start, '-', (size_t)(match->end - match->start))) {
            match->end = at + (match->end - match->start) + 1;
            match->start = at;
            return true;
        }
    }
    return false;
}

/* 63 TO 70 NORTH, 14-47.2N TO 14-50.9N, or just 14-47.2N 14-50.9N. */
static bool read_range(const char *at, struct angle ends[2])
{
    if (!angle_read(at, &ends[0]))
        return false;
    const char *word = words_match(ends[0].end, ends[0].hemisphere ? " TO$| AND$" : " TO$");
    if (!word && ends[0].hemisphere && ends[0].fields > 1)
        word = ends[0].end;
    if (!word || !angle_read(skip_marks(word), &ends[1]) || !ends[1].hemisphere)
        return false;
    if (!ends[0].hemisphere && !ends[1].spelled && !ends[1].attached)
        return false;
    if (!ends[0].hemisphere)
        ends[0].hemisphere = ends[1].hemisphere;
    return angle_is_latitude(&ends[0]) == angle_is_latitude(&ends[1]);
}

static bool read_box(const struct text *text, const char *at, struct position_match *match)
{
    struct angle north[2], east[2];
    if (!read_range(at, north) || !angle_is_latitude(north) || may_begin_earlier(text, north))
        return false;
    const char *meridians = words_match(skip_separator(north[1].end), "MERIDIANS$");
    if (!read_range(skip_separator(meridians ? meridians : north[1].end), east) ||
        !angle_is_longitude(east) ||
        may_be_wind(text, &(struct pair){north[1], east[1], east[1].start}))
        return false;
    *match = (struct position_match){.start = at, .end = east[1].end, .kind = MATCH_BOX};
    for (int i = 0; i < 2; i++) {
        struct pair pair = {north[i], east[i], north[1].end};
        struct angle_value latitude = angle_value(&north[i]), longitude = angle_value(&east[i]);
        struct position *corner = i == 0 ? &match->position : &match->opposite;
        *corner = (struct position){latitude.degrees, longitude.degrees};
        if (!position_is_valid(*corner) || !halves_match(text, &pair, latitude, longitude) ||
            !hemisphere_is_sure(text, &pair, longitude.unit))
            match->kind = MATCH_DAMAGED;
    }
    return true;
}

static bool is_like_half(const struct angle *angle)
{
    int last = angle->fields - 1;
    bool minutes = last > 0 ? angle->digits[0] <= 3 && angle->digits[1] >= 2
                            : angle->digits[0] == (angle_is_latitude(angle) ? 4 : 5);
    if (!angle->hemisphere)
        return minutes && angle->dashed && angle->decimals && angle->good_digits >= 3;
    if (angle->stars && angle->good_digits && !angle->runs_on)
        return true;
    return minutes && (angle->attached || angle->decimals) && (angle->dashed || !angle->runs_on);
}

/* The end of a half in a form that is not read, such as 48.23.45N; or NULL. */
static const char *end_of_unknown_half(const char *at, const char *hemispheres)
{
    int digits = 0, length = 0;
    for (; length < MAX_HALF && at[length] && strchr("0123456789 .,:/'-(", at[length]); length++)
        digits += isdigit(at[length]) != 0;
    bool parted = false;
    for (const char *mark = ".,:/"; *mark; mark++)
        parted |= memchr(at, *mark, (size_t)length) != NULL;
    bool fits = isdigit(*at) && isdigit(at[1]) && digits >= 4 && parted && at[length] &&
                strchr(hemispheres, at[length]) && !isalpha(at[length + 1]);
    return fits ? at + length + 1 + (at[length + 1] == ')') : NULL;
}

static const char *end_of_unknown_pair(const char *at)
{
    const char *end = end_of_unknown_half(at, "NS");
    return end ? end_of_unknown_half(skip_separator(end), "EW") : NULL;
}

/* 54-00, 004-003: without their letter shift, N is a comma, E is 3 and W is 2. */
static const char *end_of_unshifted_hemispheres(const struct angle *first)
{
    struct angle next;
    bool fits = first->dashed && first->digits[0] == 2 && !first->hemisphere &&
                *first->end == ',' && angle_read(skip_marks(first->end), &next) && next.dashed &&
                *next.start == '0' && next.digits[0] == 3 && next.digits[1] == 3;
    return fits ? next.end : NULL;
}

/* Where the remains of a position end, if some begin here. A lone NORTH OF 55-30N is none. */
static const char *end_of_damaged(const struct text *text, const char *at, const char *limit)
{
    struct pair pair;
    struct angle next;
    if (read_pair(at, &pair) && pair.east.end <= limit && !may_be_wind(text, &pair))
        return pair.east.end;
    const struct angle *first = &pair.north;
    if (first->end > limit)
        return strspn(at, "*") >= STARS_THAT_HIDE ? at + STARS_THAT_HIDE : NULL;
    if (first->stars >= STARS_THAT_HIDE)
        return first->end;
    if (angle_is_latitude(first) && first->digits[0] >= 2 &&
        (first->attached || first->fields == 1) && angle_read(skip_marks(first->end), &next) &&
        next.stars && next.good_digits && next.end <= limit)
        return next.end;
    const char *end = end_of_unknown_pair(at);
    end = end ? end : end_of_unshifted_hemispheres(first);
    if (end && end <= limit)
        return end;
    bool after_of = at - text->start >= 3 && words_match(at - 3, "OF ");
    bool after_point =
        before(text, at, 1) == '.' && isdigit(before(text, at, 2)) && !first->hemisphere;
    return is_like_half(first) && (first->stars || !(after_of || after_point)) ? first->end : NULL;
}

static bool begins_number(const struct text *text, const char *at)
{
    char last = before(text, at, 1);
    return isdigit(*at) ? !isdigit(last) : *at == '*' && !angle_is_digit(last);
}

static void add_damaged(const struct text *text, const char *at, const char *limit,
                        struct buffer *matches)
{
    for (; at < limit; at++) {
        const char *end = begins_number(text, at) ? end_of_damaged(text, at, limit) : NULL;
        if (end) {
            struct position_match damaged = {at, end, MATCH_DAMAGED, {NAN, NAN}, {NAN, NAN}};
            buffer_add(matches, &damaged, sizeof damaged);
            at = end - 1;
        }
    }
}

static bool read_match(const struct text *text, const char *at, struct position_match *match)
{
    if (!begins_number(text, at))
        return read_hemispheres_first(text, at, match);
    return read_box(text, at, match) || read_position(text, at, match) ||
           (isdigit(*at) && read_across_break(text, at, match));
}

void position_scan(const char *normalised, struct buffer *matches)
{
    const char *end = normalised + strlen(normalised);
    struct text text = {normalised,
                        words_find(normalised, end, "UND$|DER$|NAUT$|OSTSEE|DEUTSCHE") != NULL,
                        words_find(normalised, end, "NORWEGIAN") != NULL, normalised};
    for (const char *at = normalised; at < end; at++) {
        struct position_match match;
        if (!read_match(&text, at, &match))
            continue;
        add_damaged(&text, text.unread, at, matches);
        buffer_add(matches, &match, sizeof match);
        text.unread = match.end;
        at = match.end - 1;
    }
    add_damaged(&text, text.unread, end, matches);
}
