#include "geo/navarea.h"

#include "base/number.h"
#include "base/util.h"

#include <math.h>
#include <strings.h>

static const struct {
    const char *numeral;
    struct geo_box boxes[4];
} NAVAREAS[NAVAREA_COUNT] = {
    {"I", {{48, 75, -35, 15}, {53, 66, 15, 31}}},
    {"II", {{7, 48.5, -35, -5}, {43, 48.5, -5, 0}, {-6, 7, -20, 13}}},
    {"III", {{30, 41, -6, 37}, {41, 46, 1, 27}, {36, 47.5, 27, 55}}},
    {"IV", {{7, 67, -82, -35}, {15, 31, -98, -82}, {8, 15, -84, -82}, {41, 67, -96, -82}}},
    {"V", {{-36, 7, -54, -20}}},
    {"VI", {{-90, -32, -70, -20}}},
    {"VII", {{-90, -6, -20, 41}, {-90, -10, 41, 55}, {-90, -30, 55, 80}}},
    {"VIII", {{-11, 12, 38, 63}, {-30, -10, 55, 95}, {-11, 26, 63, 100}}},
    {"IX", {{10, 31, 32, 71}}},
    {"X", {{-90, -29, 80, 160}, {-45, -29, 160, 170}, {-30, -9, 95, 170}, {-10, 0, 141, 170}}},
    {"XI", {{-12, 46, 94, 142}, {0, 46, 142, 180}}},
    {"XII", {{0, 67, -180, -120}, {0, 35, -120, -98}, {-3.5, 17, -120, -77}, {50, 67, 172, 180}}},
    {"XIII", {{42, 67, 130, 180}, {50, 67, -180, -168}}},
    {"XIV", {{-90, 0, 170, 240}, {-90, -29, 160, 170}}},
    {"XV", {{-90, -18, -120, -66}}},
    {"XVI", {{-18.5, -3, -120, -70}}},
    {"XVII", {{67, 90, -169, -120}}},
    {"XVIII", {{67, 90, -120, -35}}},
    {"XIX", {{65, 90, -5, 32}, {75, 90, -35, -5}}},
    {"XX", {{63, 90, 30, 125}}},
    {"XXI", {{63, 90, 125, 192}}},
};

double geo_box_distance_nm(struct geo_box box, struct position from)
{
    double middle = (box.west + box.east) / 2, half = (box.east - box.west) / 2;
    double off_middle = position_wrap(from.longitude - middle);
    double outside = fmax(fabs(off_middle) - half, 0) * M_PI / 180,
           north = from.latitude * M_PI / 180;
    /* The shortest way to a meridian bends towards the pole. */
    double nearest = atan2(sin(north), cos(north) * cos(outside)) * 180 / M_PI;
    return position_distance_nm(from, (struct position){CLAMP(nearest, box.south, box.north),
                                                        middle + CLAMP(off_middle, -half, half)});
}

double navarea_distance_nm(int navarea, struct position from)
{
    const struct geo_box *boxes = NAVAREAS[navarea - 1].boxes;
    double least = INFINITY;
    for (size_t i = 0; i < COUNT(NAVAREAS[0].boxes) && boxes[i].north > boxes[i].south; i++)
        least = fmin(least, geo_box_distance_nm(boxes[i], from));
    return least;
}

const char *navarea_numeral(int navarea)
{
    return NAVAREAS[navarea - 1].numeral;
}

int navarea_parse(const char *text)
{
    long long number;
    if (number_parse_integer(text, &number))
        return number >= 1 && number <= NAVAREA_COUNT ? (int)number : 0;
    for (int navarea = 1; navarea <= NAVAREA_COUNT; navarea++)
        if (strcasecmp(text, navarea_numeral(navarea)) == 0)
            return navarea;
    return 0;
}
