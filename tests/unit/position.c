/* Positions as they are typed, and the geometry of the sphere. */
#include "geo/position.h"
#include "base/random.h"
#include "base/util.h"
#include "check.h"

#include <math.h>

static const char *retyped(const char *typed)
{
    static char text[POSITION_TEXT_SIZE];
    struct position position;
    return position_parse(typed, &position) ? position_format(position, text) : "refused";
}

static void typed_forms(void)
{
    static const char *const SAME[] = {
        "54.5,-3.25",         " +54.5 -3.25\r\n",       "54,5 -3,25",       "54,5; -3,25",
        "54,5,-3,25",         "54-30N 003-15W",         "54-30,0n/3-15,0w", "54 30 00 N 3 15 0 W",
        "N 54°30' W 3°15'",   "54°30′00″N, 3°15′00″W",  "54.5N3.25W",       "3.25W 54.5N",
        "5430.0,N,00315.0,W", "54 30.0 N - 003 15.0 W", "54.5°, −3.25°",
    };
    static const char *const WRONG[] = {
        "",        "54",    "54,5,3",   "91,0",       "0,181",        "54-60N 3W",   "54N 3N",
        "54N 3",   "54 3W", "-54N 3W",  "54-30 3-15", "54.5-30N 3W",  "54N 3W 1",    "54N 3W E",
        "nan,nan", "54-3",  "Helsinki", "1e1,2",      "5460N 00315W", "1 2 3 4N 5W",
    };
    for (size_t i = 0; i < COUNT(SAME); i++)
        CHECK_TEXT(retyped(SAME[i]), "54-30.00N 003-15.00W");
    for (size_t i = 0; i < COUNT(WRONG); i++)
        CHECK_TEXT(retyped(WRONG[i]), "refused");
    CHECK_TEXT(retyped("54,5"), "54-00.00N 005-00.00E");
    CHECK_TEXT(retyped("-0.5,179.99999"), "00-30.00S 180-00.00E");
}

static void known_distances(void)
{
    struct position west = {0, 179}, east = {0, -179}, pole = {90, 0};
    CHECK(fabs(position_distance_nm(west, east) - 120) < 1e-6);
    CHECK(fabs(position_bearing(west, east) - 90) < 1e-6);
    CHECK(fabs(position_bearing(east, west) - 270) < 1e-6);
    CHECK(fabs(position_distance_nm(east, pole) - 5400) < 1e-6);
    CHECK(position_distance_nm(east, east) == 0);
    CHECK(!position_is_valid((struct position){NAN, 0}));
}

static void round_trips(void)
{
    struct random random = {1};
    for (int i = 0; i < 2000; i++) {
        struct position from = {random_between(&random, -89, 89),
                                random_between(&random, -180, 180)};
        double bearing = random_between(&random, 1, 359), nm = random_between(&random, 0.01, 10000);
        struct position to = position_destination(from, bearing, nm), read;
        CHECK(position_is_valid(to));
        CHECK(fabs(position_distance_nm(from, to) - nm) < 1e-6);
        CHECK(fabs(position_bearing(from, to) - bearing) < 1e-4);
        char text[POSITION_TEXT_SIZE];
        CHECK(position_parse(position_format(to, text), &read));
        CHECK(position_distance_nm(to, read) < 0.01);
    }
}

int main(void)
{
    typed_forms();
    known_distances();
    round_trips();
    return 0;
}
