/* Positions on a spherical earth, on which a minute of arc is one nautical mile. */
#ifndef NVX_GEO_POSITION_H
#define NVX_GEO_POSITION_H

#include <stdbool.h>

/* Degrees, positive to north and east. One that is not known holds NaN. */
struct position {
    double latitude, longitude;
};

enum { POSITION_TEXT_SIZE = 32, METRES_PER_NM = 1852, POSITION_MAX_KNOTS = 40 };

/* For error messages. */
#define POSITION_EXAMPLES "54-30.5N 003-15W, 54.508,-3.25 or IO84jm"

bool position_is_valid(struct position position);

/* Along the great circle. Bearings are degrees true, from 0 up to 360, at the start. */
double position_distance_nm(struct position from, struct position to);
double position_bearing(struct position from, struct position to);
struct position position_destination(struct position from, double bearing, double distance_nm);

/* How far a ship may be from a position of this age. INFINITY once it is over 12 hours old. */
double position_uncertainty_nm(double age_s);

/* Reduces an angle to the range from -180 to 180. */
double position_wrap(double longitude);

/*
 * A position as a user types it, in either case and with decimal points or commas: two signed
 * numbers, latitude first, or degrees with or without minutes and seconds, and N, S, E or W before
 * or after them. So 54.5,-3.25 and 54,5 -3,25 and 54-30N 003-15W and N 54°30' W 3°15' and
 * 5430.0,N,00315.0,W are one place. A Maidenhead locator is read too. The whole text must be the
 * position.
 */
bool position_parse(const char *text, struct position *position);

/* Returns text: 54-30.00N 003-15.00W. The position must be valid. */
char *position_format(struct position position, char text[POSITION_TEXT_SIZE]);

#endif
