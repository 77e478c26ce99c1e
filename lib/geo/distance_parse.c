#include "geo/distance_parse.h"

#include "geo/angle.h"
#include "geo/normalise.h"
#include "geo/position.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const double SMALLEST_NM = 0.01, LARGEST_NM = 2000;

/* M means metres from 50 upwards, and miles below that. */
static const char *read_unit(const char *at, double number, double *nm)
{
    static const struct {
        const char *words;
        double metres;
    } UNITS[] = {
        {"NAUTICAL MILES$|NAUTICAL MILE$|NAUT MILES$|N MILES$|N.MILES$|MILES$|MILE$|NMS$|NMI$|NM$|"
         "N.M$|N M$|SM$|SEEMEILE|MILLE|MILLA|MILHA|MIGLI|MILX$|MILI$|MILQ$",
         METRES_PER_NM},
        {"METRES$|METERS$|METRE$|METER$|METERN$|METROS$|METRI$|METROW$|MTRS$|MTS$|MT$", 1},
        {"YARDS$|YDS$", 0.9144},
        {"FEET$|FT$", 0.3048},
        {"KILOMETRES$|KILOMETERS$|KM$", 1000},
        {"CABLES$|CABLE$|KBT$|KAB$", METRES_PER_NM / 10.0},
        {"M$", 0},
    };
    for (size_t i = 0; i < COUNT(UNITS); i++) {
        const char *end = words_match(at, UNITS[i].words);
        double metres = UNITS[i].metres ? UNITS[i].metres : number >= 50 ? 1 : METRES_PER_NM;
        *nm = number * metres / METRES_PER_NM;
        if (end) /* M*LES and M*TRES are not M */
            return !UNITS[i].metres && *end == '*' ? NULL : end;
    }
    return NULL;
}

static const char *read_number_word(const char *at, int *value)
{
    static const char WORDS[][12] = {
        "ONE$",     "TWO$",     "THREE$",     "FOUR$",     "FIVE$",     "SIX$",      "SEVEN$",
        "EIGHT$",   "NINE$",    "TEN$",       "ELEVEN$",   "TWELVE$",   "THIRTEEN$", "FOURTEEN$",
        "FIFTEEN$", "SIXTEEN$", "SEVENTEEN$", "EIGHTEEN$", "NINETEEN$", "TWENTY$",   "THIRTY$",
        "FORTY$",   "FIFTY$",   "SIXTY$",     "SEVENTY$",  "EIGHTY$",   "NINETY$",   "HUNDRED$"};
    /* Nearly every word of a text is tried, and its first three letters reject most. */
    char start[3];
    for (size_t i = 0; i < sizeof start; i++)
        if (!(start[i] = (char)toupper(at[i])))
            return NULL;
    for (int i = 0; i < (int)COUNT(WORDS); i++) {
        const char *end =
            memcmp(WORDS[i], start, sizeof start) == 0 ? words_match(at, WORDS[i]) : NULL;
        *value = i < 20 ? i + 1 : (i - 17) * 10;
        if (end)
            return end;
    }
    return NULL;
}

static const char *read_spelled(const char *at, double *number)
{
    enum { MAX_WORDS = 4 };
    const char *end = NULL, *next;
    *number = 0;
    for (int count = 0, value; count < MAX_WORDS && (next = read_number_word(at, &value));
         count++) {
        *number = value == 100 ? fmax(*number, 1) * 100 : *number + value;
        end = next;
        at = words_match(end, " AND ");
        at = at ? at : end + strspn(end, " \n-");
    }
    /* ONE (1) MILE */
    const char *good_digits = end ? words_match(end, " (") : NULL;
    size_t digits = good_digits ? strspn(good_digits, "0123456789") : 0;
    return digits > 0 && good_digits[digits] == ')' ? good_digits + digits + 1 : end;
}

static bool is_fraction(const char *at)
{
    return isdigit(at[0]) && at[1] == '/' && isdigit(at[2]) && at[2] > at[0] && !isdigit(at[3]);
}

/* NaN if it is damaged. Three decimals may be thousands, which only the unit can tell. */
static const char *read_number(const char *at, double *number, bool *maybe_thousands)
{
    const char *part = isdigit(at[0]) && at[1] == ' ' ? at + 2 : at;
    if (is_fraction(part)) {
        *number = (part > at ? *at - '0' : 0) + (double)(part[0] - '0') / (part[2] - '0');
        return part + 3;
    }
    bool bare_point = *at == '.';
    struct angle read;
    if (!angle_read_number(at + bare_point, &read))
        return read_spelled(at, number);
    if (read.fields > 1 || (bare_point && read.decimals))
        return NULL;
    /* 05 NM has lost its comma. */
    bool unclear = read.stars || (*at == '0' && read.digits[0] > 1);
    *number = unclear ? NAN : read.values[0] / pow(10, bare_point ? read.digits[0] : 0);
    *maybe_thousands = read.decimals == 3 && *at != '0';
    return read.start + read.digits[0] + (read.decimals ? 1 + read.decimals : 0);
}

/* A number and its unit. */
static const char *read_length(const char *at, double *nm)
{
    double number;
    bool maybe_thousands = false;
    const char *unit = read_number(at, &number, &maybe_thousands);
    const char *end = unit ? read_unit(unit + strspn(unit, " \n-)"), number, nm) : NULL;
    if (!end)
        return NULL;
    if (maybe_thousands && *nm < SMALLEST_NM)
        *nm *= 1000;
    else if (maybe_thousands && (unit[-4] == ',' || words_match(unit + strspn(unit, " "), "M$")))
        *nm = NAN;
    if (*nm <= 0 || *nm > LARGEST_NM)
        *nm = NAN;
    return end;
}

static const char *skip_filler(const char *at)
{
    for (const char *next = at; next;
         next = words_match(at, "OF$|IS$|AT LEAST$|ABOUT$|DE$|DI$|VON$"))
        at = next + strspn(next, " \n:=(#");
    return at;
}

/* A length with a bad character in its number or its unit. */
static const char *read_damaged(const char *at, double *nm)
{
    size_t length = 0;
    while (length < 12 && (angle_is_digit(at[length]) || at[length] == '.' || at[length] == ','))
        length++;
    if (length == 0)
        return NULL;
    length += at[length] == ' ';
    while (isalpha(at[length]) || at[length] == '*')
        length++;
    *nm = NAN;
    return memchr(at, '*', length) ? at + length : NULL;
}

static const char *read_any_length(const char *at, double *nm)
{
    const char *end = read_length(at, nm);
    return end ? end : read_damaged(at, nm);
}

typedef const char *phrase_reader(const char *at, double *nm);

static const char *read_length_before(const char *at, const char *names, double *nm)
{
    const char *end = isdigit(*at) ? read_any_length(at, nm) : read_length(at, nm);
    return end ? words_match(end + strspn(end, " \n#"), names) : NULL;
}

static const char *read_berth(const char *at, double *nm)
{
    static const char NAMES[] = "WIDE BERTH$|BERTH$";
    const char *end = words_match(at, NAMES);
    return end ? read_any_length(skip_filler(end), nm) : read_length_before(at, NAMES, nm);
}

static const char *read_half_width(const char *at, double *nm)
{
    static const char SIDES[] =
        "BUFFER|EITHER SIDE|EACH SIDE|BOTH SIDES|ON EITHER SIDE|ON EACH SIDE|"
        "ON BOTH SIDES|TO EITHER SIDE|TO EACH SIDE|WIDE ON EITHER SIDE|"
        "WIDE ON EACH SIDE|WIDE EITHER SIDE|WIDE EACH SIDE";
    const char *end = words_match(at, "HALF WIDTH$|HALF-WIDTH$");
    end = end ? read_any_length(skip_filler(end), nm) : read_length_before(at, SIDES, nm);
    if (end)
        return end;
    const char *name = words_match(at, "WIDTH$|HIRINOJ$");
    end = name ? read_any_length(skip_filler(name), nm)
               : read_length_before(at, "WIDE$|IN WIDTH$|WIDTH$", nm);
    if (!end || words_match(end, " BERTH| BIRTH"))
        return NULL;
    const char *sides = words_match(end + strspn(end, " \n"), SIDES);
    *nm /= sides ? 1 : 2;
    return sides ? sides : end;
}

static const char *read_range(const char *at, double *nm)
{
    const char *end = words_match(at, "UP TO$|UPTO$|OUT TO$|RANGE$|EXTENDING TO$|EXTENDING$|"
                                      "TO A DISTANCE$|TO DISTANCE$|WITHIN$");
    return end ? read_any_length(skip_filler(end), nm) : read_length_before(at, "FROM$|OF$", nm);
}

/* The DIAMETER 3 M of a buoy is not in miles, so a bare M is not read. */
static const char *read_diameter(const char *at, double *nm)
{
    const char *name = words_match(at, "DIAMETER$");
    const char *end = name ? read_length(skip_filler(name), nm)
                           : read_length_before(at, "DIAMETER$|IN DIAMETER$", nm);
    *nm /= 2;
    bool bare_m = end && words_find(at, end, "M$") && !words_find(at, end, "N.M$|N M$");
    return !bare_m && *nm >= SMALLEST_NM ? end : NULL;
}

static const char *read_radius(const char *at, double *nm)
{
    static const char NAMES[] = "RADIUS$|IN RADIUS$|RAYON$|UMKREIS$|AROUND$|AUTOUR$";
    const char *name = words_match(at, "RADIUSOM$|RADIUSE$|RADIUS$|RAYON$|UMKREIS$|RAGGIO$|RAIO$");
    const char *end =
        name ? name
             : words_match(at, "RADIO DE$|RAD$|R=|CIRCLE OF$|AROUND$|SAFETY ZONE$|EXCLUSION ZONE$");
    if (end) {
        const char *length = skip_filler(end);
        if (!name && (end = read_diameter(length, nm)))
            return end;
        end = read_length_before(length, NAMES, nm);
        end = end ? end : read_any_length(length, nm);
        *nm = end ? *nm : NAN;
        return end ? end : name;
    }
    const char *length = words_match(at, "WITHIN ");
    if (length && !read_half_width(length, nm) && !read_length_before(length, NAMES, nm) &&
        (end = read_any_length(length, nm)))
        return words_match(end, " OF THE COAST| OF COAST| OF THE SHORE| OF SHORE") ? NULL : end;
    end = read_length_before(at, NAMES, nm);
    end = end ? end : read_length_before(at, "CIRCLE$|SAFETY ZONE|EXCLUSION ZONE", nm);
    return end ? end : read_diameter(at, nm);
}

static bool may_begin_phrase(const char *from, const char *at)
{
    char last = (char)(at > from ? at[-1] : ' ');
    if (*at == '.')
        return isspace(last) && isdigit(at[1]);
    return (isalnum(*at) || *at == '*') && !isalnum(last) && last != '*' &&
           !(isdigit(*at) && strchr(".,/", last));
}

static bool find(const char *from, const char *to, phrase_reader *read,
                 struct distance_phrase *radius)
{
    for (const char *at = from; at < to; at++) {
        if (!may_begin_phrase(from, at))
            continue;
        *radius = (struct distance_phrase){at, NULL, NAN};
        radius->end = read(at, &radius->nm);
        if (radius->end && radius->end <= to)
            return true;
    }
    return false;
}

bool distance_find_radius(const char *from, const char *to, struct distance_phrase *phrase)
{
    return find(from, to, read_radius, phrase);
}

bool distance_find_berth(const char *from, const char *to, struct distance_phrase *phrase)
{
    return find(from, to, read_berth, phrase);
}

bool distance_find_half_width(const char *from, const char *to, struct distance_phrase *phrase)
{
    return find(from, to, read_half_width, phrase);
}

bool distance_find_range(const char *from, const char *to, struct distance_phrase *phrase)
{
    return find(from, to, read_range, phrase);
}

bool distance_find_length(const char *from, const char *to, struct distance_phrase *phrase)
{
    return find(from, to, read_length, phrase);
}
