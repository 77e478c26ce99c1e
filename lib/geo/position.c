#include "geo/position.h"
#include "geo/locator.h"

#include "base/utc.h"
#include "base/utf8.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const double RADIAN = 180 / M_PI, NM_PER_DEGREE = 60;

bool position_is_valid(struct position position)
{
    return fabs(position.latitude) <= 90 && fabs(position.longitude) <= 180;
}

double position_uncertainty_nm(double age_s)
{
    return age_s <= 12 * HOUR ? POSITION_MAX_KNOTS * age_s / HOUR : INFINITY;
}

double position_wrap(double longitude)
{
    return remainder(longitude, 360);
}

/* A unit vector, by the directions at some place. */
struct direction {
    double north, east, up;
};

static struct direction seen_from(struct position from, struct position to)
{
    double here = from.latitude / RADIAN, there = to.latitude / RADIAN;
    double apart = (to.longitude - from.longitude) / RADIAN;
    return (struct direction){cos(here) * sin(there) - sin(here) * cos(there) * cos(apart),
                              cos(there) * sin(apart),
                              sin(here) * sin(there) + cos(here) * cos(there) * cos(apart)};
}

double position_distance_nm(struct position from, struct position to)
{
    struct direction seen = seen_from(from, to);
    return atan2(hypot(seen.north, seen.east), seen.up) * RADIAN * NM_PER_DEGREE;
}

double position_bearing(struct position from, struct position to)
{
    struct direction seen = seen_from(from, to);
    return fmod(atan2(seen.east, seen.north) * RADIAN + 360, 360);
}

struct position position_destination(struct position from, double bearing, double distance_nm)
{
    double here = from.latitude / RADIAN, arc = distance_nm / NM_PER_DEGREE / RADIAN;
    double north = sin(arc) * cos(bearing / RADIAN), east = sin(arc) * sin(bearing / RADIAN);
    double axial = sin(here) * cos(arc) + cos(here) * north;
    double outward = cos(here) * cos(arc) - sin(here) * north;
    return (struct position){atan2(axial, hypot(outward, east)) * RADIAN,
                             position_wrap(from.longitude + atan2(east, outward) * RADIAN)};
}

/* The latitude or the longitude, as typed. */
struct typed {
    struct part {
        double value;
        int whole_digits;
        bool fraction, minus;
    } parts[3];
    int count;
    char hemisphere;
};

/* In 54,5 and 54.5,3 the comma separates two numbers. In 54,5 3,2 it is a decimal comma. */
static bool has_decimal_commas(const char *text)
{
    int numbers = 0, inner_commas = 0;
    for (const char *at = text; *at; at++)
        if (isdigit((unsigned char)at[0]) && !isdigit((unsigned char)at[1])) {
            numbers++;
            inner_commas += at[1] == ',' && isdigit((unsigned char)at[2]);
        }
    return !strchr(text, '.') && inner_commas < numbers - 1;
}

static const char *read_part(const char *at, bool commas, struct part *part)
{
    for (; isdigit((unsigned char)*at); at++, part->whole_digits++)
        part->value = part->value * 10 + (*at - '0');
    part->fraction = (*at == '.' || (commas && *at == ',')) && isdigit((unsigned char)at[1]);
    if (!part->fraction)
        return at;
    double place = 1;
    for (at++; isdigit((unsigned char)*at); at++)
        part->value += (*at - '0') * (place /= 10);
    return at;
}

/* Blanks, separators, and the signs for degrees, minutes and seconds, or similar characters. */
static bool is_filler(uint32_t character)
{
    return (character < 0x80 && strchr(" \t\r\n,;/:+'\"", (int)character)) || character == 0xA0 ||
           character == 0xB0 || character == 0xBA || character == 0x2019 || character == 0x201D ||
           character == 0x2032 || character == 0x2033;
}

static bool split(const char *text, struct typed halves[2])
{
    bool commas = has_decimal_commas(text), lettered = strpbrk(text, "NSEWnsew"), minus = false;
    int half = 0;
    for (const char *at = text; *at;) {
        if (isdigit((unsigned char)*at)) {
            if (half > 1 || halves[half].count == 3)
                return false;
            struct part *part = &halves[half].parts[halves[half].count++];
            part->minus = minus;
            minus = false;
            at = read_part(at, commas, part);
            half += !lettered;
            continue;
        }
        bool after_digit = at > text && isdigit((unsigned char)at[-1]);
        uint32_t character = utf8_next(&at);
        if (character < 0x80 && strchr("NSEWnsew", (int)character)) {
            half += half < 2 && halves[half].hemisphere;
            if (half > 1)
                return false;
            halves[half].hemisphere = (char)toupper((int)character);
            half += halves[half].count > 0;
        } else if (character == '-' || character == 0x2212) {
            if (!lettered && (after_digit || !isdigit((unsigned char)*at)))
                return false;
            minus = true;
        } else if (!is_filler(character)) {
            return false;
        }
    }
    return halves[0].count && halves[1].count && !halves[0].hemisphere == !halves[1].hemisphere;
}

static double degrees_of(const struct typed *typed)
{
    const struct part *first = typed->parts;
    double degrees = first->value;
    if (!typed->hemisphere)
        return first->minus ? -degrees : degrees;
    if (typed->count == 1 && first->whole_digits >= 4) {
        double minutes = fmod(degrees, 100);
        degrees = minutes < 60 ? floor(degrees / 100) + minutes / 60 : NAN;
    }
    for (int i = 1; i < typed->count; i++) {
        if (typed->parts[i - 1].fraction || typed->parts[i].value >= 60)
            return NAN;
        degrees += typed->parts[i].value / pow(60, i);
    }
    return strchr("SW", typed->hemisphere) ? -degrees : degrees;
}

static bool is_east_or_west(const struct typed *typed)
{
    return typed->hemisphere == 'E' || typed->hemisphere == 'W';
}

bool position_parse(const char *text, struct position *position)
{
    if (locator_parse(text, position))
        return true;
    struct typed halves[2] = {0};
    if (!split(text, halves))
        return false;
    bool swapped = is_east_or_west(&halves[0]);
    if (halves[0].hemisphere &&
        (swapped == is_east_or_west(&halves[1]) || halves[0].parts[0].minus))
        return false;
    struct position read = {degrees_of(&halves[swapped]), degrees_of(&halves[!swapped])};
    if (position_is_valid(read))
        *position = read;
    return position_is_valid(read);
}

char *position_format(struct position position, char text[POSITION_TEXT_SIZE])
{
    /* Rounded before it is split, so that the minutes never read 60. */
    unsigned north = (unsigned)lround(fabs(position.latitude) * 6000);
    unsigned east = (unsigned)lround(fabs(position.longitude) * 6000);
    snprintf(text, POSITION_TEXT_SIZE, "%02u-%02u.%02u%c %03u-%02u.%02u%c", north / 6000,
             north % 6000 / 100, north % 100, position.latitude < 0 ? 'S' : 'N', east / 6000,
             east % 6000 / 100, east % 100, position.longitude < 0 ? 'W' : 'E');
    return text;
}
