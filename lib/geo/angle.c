#include "geo/angle.h"

#include "base/util.h"
#include "geo/normalise.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MAX_FIELD = 12, MAX_BLANKS = 3 };

bool angle_is_digit(char character)
{
    return isdigit(character) || character == '*';
}

bool angle_is_latitude(const struct angle *angle)
{
    return angle->hemisphere == 'N' || angle->hemisphere == 'S';
}

bool angle_is_longitude(const struct angle *angle)
{
    return angle->hemisphere && !angle_is_latitude(angle);
}

static const char *skip(const char *at, const char *characters, int most)
{
    while (most-- > 0 && *at && strchr(characters, *at))
        at++;
    return at;
}

/* Returns how many digits there were. */
static int read_digits(struct angle *angle, double *value)
{
    int count = 0;
    for (; count < MAX_FIELD && angle_is_digit(*angle->end); count++, angle->end++) {
        bool star = *angle->end == '*';
        *value = *value * 10 + (star ? 0 : *angle->end - '0');
        angle->stars += star;
        angle->good_digits += !star;
    }
    return count;
}

/* The signs or words for degrees, minutes and seconds. */
static const char *skip_unit(const char *at)
{
    const char *end = words_match(skip(at, " ", 1), "DEGREES$|DEG$|MINUTES$|MIN$|SECONDS$|SEC$");
    return end ? skip(end, ".", 1) : skip(at, "^'\"", 2);
}

/* Returns whether another field follows. */
static bool read_field(struct angle *angle)
{
    double *value = &angle->values[angle->fields];
    angle->digits[angle->fields++] = read_digits(angle, value);
    const char *point = skip(angle->end, "'", 1); /* charts write 30'.5 */
    if ((*point == '.' || (*point == ',' && point == angle->end)) && angle_is_digit(point[1])) {
        angle->end = point + 1;
        angle->decimals = read_digits(angle, value);
        *value /= pow(10, angle->decimals);
    }
    const char *marks_end = skip_unit(angle->end);
    const char *dash = skip(marks_end, " \n", MAX_BLANKS);
    const char *next = *dash == '-' ? skip(dash + 1, " \n", MAX_BLANKS) : dash;
    bool more = next > angle->end && angle_is_digit(*next) && angle->fields < 3 && !angle->decimals;
    angle->marked |= marks_end > angle->end;
    angle->dashed |= more && *dash == '-';
    angle->spaced |= more && *dash != '-';
    angle->end = more ? next : marks_end;
    return more;
}

static void read_hemisphere(struct angle *angle)
{
    /* Small letters are Russian, whose typists also use the Latin C and B that look the same. */
    static const struct {
        char hemisphere;
        const char *words[8];
    } HEMISPHERES[] = {
        {'N', {"N", "NORTH", "NORD", "NORTE", "s", "sh", "C", "n"}},
        {'S', {"S", "SOUTH", "SUD", "SUR", "SUL", "u", "uh"}},
        {'E', {"E", "EAST", "EST", "ESTE", "w", "wd", "B", "e"}},
        {'W', {"W", "WEST", "OUEST", "OESTE", "OVEST", "V", "z", "zd"}},
        {'O', {"O"}},
    };
    const char *word = skip(angle->end, " \n", MAX_BLANKS);
    size_t length = 0;
    while (length < MAX_FIELD && isalpha(word[length]))
        length++;
    angle->attached = word == angle->end;
    for (size_t i = 0; i < COUNT(HEMISPHERES); i++)
        for (size_t j = 0; j < COUNT(HEMISPHERES[i].words) && HEMISPHERES[i].words[j]; j++)
            if (*HEMISPHERES[i].words[j] == *word && strlen(HEMISPHERES[i].words[j]) == length &&
                !strncmp(word, HEMISPHERES[i].words[j], length))
                angle->hemisphere = HEMISPHERES[i].hemisphere;
    if (length == 1 && strchr("CBV", *word) && !(angle->dashed && angle->attached))
        angle->hemisphere = 0;
    angle->spelled = angle->hemisphere && length > 2;
    angle->runs_on = !angle->hemisphere && angle->attached && length > 2 && strchr("EW", *word);
    if (angle->runs_on)
        angle->hemisphere = *word;
    if (angle->hemisphere)
        angle->end = word + (angle->runs_on ? 1 : length);
}

bool angle_read_number(const char *at, struct angle *angle)
{
    *angle = (struct angle){.start = at, .end = at};
    if (!angle_is_digit(*at))
        return false;
    while (read_field(angle))
        continue;
    return true;
}

bool angle_read(const char *at, struct angle *angle)
{
    if (!angle_read_number(at, angle))
        return false;
    read_hemisphere(angle);
    return true;
}

/* DDMM or DDMMSS, with a digit more for a longitude. */
static struct angle unpacked(const struct angle *angle, int degree_digits)
{
    struct angle parts = *angle;
    int more = angle->digits[0] - degree_digits;
    if (angle->fields > 1 || (more != 2 && more != 4))
        return parts;
    double rest = angle->values[0];
    parts.fields += more / 2;
    for (int i = parts.fields - 1; i > 0; i--) {
        parts.values[i] = fmod(rest, 100);
        parts.digits[i] = 2;
        rest = floor(rest / 100);
    }
    parts.values[0] = rest;
    parts.digits[0] = degree_digits;
    return parts;
}

struct angle_value angle_value(const struct angle *angle)
{
    bool latitude = angle_is_latitude(angle);
    int degree_digits = latitude ? 2 : 3;
    struct angle parts = unpacked(angle, degree_digits);
    int last = parts.fields - 1, excess = parts.digits[last] - 2;
    struct angle_value value = {parts.values[0], (enum angle_unit)parts.fields, parts.decimals,
                                false, false};
    /* Three digits of seconds could as well be thousandths of a minute. */
    if (last > 0 && !parts.decimals && excess >= last && excess <= 4) {
        value.point_lost = true;
        value.decimals = excess;
        parts.values[last] /= pow(10, excess);
        parts.digits[last] = 2;
    }
    bool valid =
        !parts.stars && parts.digits[0] <= degree_digits && !(parts.dashed && parts.spaced);
    for (int i = 1; i <= last; i++) {
        valid &= parts.digits[i] <= 2 && parts.values[i] < 60;
        value.short_field |= parts.digits[i] == 1;
        value.degrees += parts.values[i] / pow(60, i);
    }
    if (!valid || value.degrees > (latitude ? 90 : 180))
        value.degrees = NAN;
    else if (angle->hemisphere != 'N' && angle->hemisphere != 'E')
        value.degrees = 0 - value.degrees;
    return value;
}
