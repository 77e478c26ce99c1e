#include "geo/radius.h"

#include "geo/angle.h"
#include "geo/fold.h"
#include "geo/position.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const double LARGEST_NM = 2000;

/* M is the sign for miles too, but no one gives a radius of 20 metres or of 500 miles so. */
static const char *read_unit(const char *at, double number, double *nm)
{
    static const struct {
        const char *words;
        double metres;
    } UNITS[] = {
        {"NAUTICAL MILES$|NAUTICAL MILE$|N MILES$|MILES$|MILE$|NMS$|NM$|N.M$|SM$|MILX$|MILI$|MILQ$",
         METRES_PER_NM},
        {"METRES$|METERS$|METRE$|METER$|METROW$|MTRS$", 1},
        {"KILOMETRES$|KILOMETERS$|KM$", 1000},
        {"CABLES$|CABLE$|KBT$|KAB$", METRES_PER_NM / 10.0},
        {"M$", 0},
    };
    for (size_t i = 0; i < COUNT(UNITS); i++) {
        const char *end = fold_match(at, UNITS[i].words);
        double metres = UNITS[i].metres ? UNITS[i].metres : number >= 50 ? 1 : METRES_PER_NM;
        *nm = number * metres / METRES_PER_NM;
        if (end) /* M*LES and M*TRES are not M */
            return !UNITS[i].metres && *end == '*' ? NULL : end;
    }
    return NULL;
}

/* A number and its unit. */
static const char *read_length(const char *at, double *nm)
{
    struct angle number;
    if (!angle_read(at, &number) || number.fields > 1)
        return NULL;
    const char *unit = at + number.digits[0] + (number.decimals ? 1 + number.decimals : 0);
    const char *end = read_unit(unit + strspn(unit, " \n-"), number.values[0], nm);
    /* 05 NM has lost its comma, and the comma of 1,000 may part the thousands. */
    bool unclear = (*at == '0' && number.digits[0] > 1) ||
                   (number.decimals == 3 && *at != '0' && at[number.digits[0]] == ',');
    if (number.stars || unclear || *nm <= 0 || *nm > LARGEST_NM)
        *nm = NAN;
    return end;
}

static const char *skip_filler(const char *at)
{
    for (const char *next = at; next; next = fold_match(at, "OF$|AT LEAST$|ABOUT$|DE$|VON$"))
        at = next + strspn(next, " \n:=");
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

static const char *read_here(const char *at, const char *names, bool within, double *nm)
{
    const char *end = fold_match(at, names);
    if (end)
        return read_any_length(skip_filler(end), nm);
    if (within && (end = fold_match(at, "WITHIN ")) && (end = read_any_length(end, nm)) &&
        fold_match(end, " OF$| FROM$| AROUND$"))
        return end;
    end = isdigit(*at) ? read_any_length(at, nm) : read_length(at, nm);
    return end ? fold_match(end + strspn(end, " \n"), names) : NULL;
}

static bool find(const char *from, const char *to, const char *names, bool within,
                 struct radius *radius)
{
    for (const char *at = from; at < to; at++) {
        if (!(isalnum(*at) || *at == '*') ||
            (at > from &&
             (isalnum(at[-1]) || at[-1] == '*' || (isdigit(*at) && strchr(".,", at[-1])))))
            continue;
        *radius = (struct radius){at, NULL, NAN};
        radius->end = read_here(at, names, within, &radius->nm);
        if (radius->end && radius->end <= to)
            return true;
    }
    return false;
}

bool radius_find(const char *from, const char *to, struct radius *radius)
{
    return find(from, to, "RADIUSOM$|RADIUSE$|RADIUS$|RAYON$|UMKREIS$", true, radius);
}

bool radius_find_berth(const char *from, const char *to, struct radius *radius)
{
    return find(from, to, "WIDE BERTH$|BERTH$", false, radius);
}
