#include "geo/locator.h"

#include <ctype.h>
#include <string.h>

/* Each pair of characters, longitude first, divides the square of the pair before it. */
static bool read_square(const char *text, struct position *corner, struct position *size)
{
    static const struct {
        char first;
        int count;
    } pairs[] = {{'A', 18}, {'0', 10}, {'A', 24}, {'0', 10}};
    size_t length = strlen(text);
    if (length != 4 && length != 6 && length != 8)
        return false;
    *corner = (struct position){-90, -180};
    *size = (struct position){180, 360};
    for (size_t i = 0; i < length / 2; i++) {
        int east = toupper((unsigned char)text[2 * i]) - pairs[i].first;
        int north = toupper((unsigned char)text[2 * i + 1]) - pairs[i].first;
        if (east < 0 || east >= pairs[i].count || north < 0 || north >= pairs[i].count)
            return false;
        size->longitude /= pairs[i].count;
        size->latitude /= pairs[i].count;
        corner->longitude += east * size->longitude;
        corner->latitude += north * size->latitude;
    }
    return true;
}

bool locator_parse(const char *text, struct position *centre)
{
    struct position corner, size;
    if (!read_square(text, &corner, &size))
        return false;
    *centre = (struct position){corner.latitude + size.latitude / 2,
                                corner.longitude + size.longitude / 2};
    return true;
}

double locator_uncertainty_nm(const char *text)
{
    struct position corner, size, centre;
    if (!read_square(text, &corner, &size) || !locator_parse(text, &centre))
        return 0;
    /* The corners on the side of the equator are the farthest. */
    corner.latitude += centre.latitude < 0 ? size.latitude : 0;
    return position_distance_nm(centre, corner);
}
