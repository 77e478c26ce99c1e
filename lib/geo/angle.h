/* Parses a latitude or a longitude in normalised text. It may be damaged. */
#ifndef NVX_GEO_ANGLE_H
#define NVX_GEO_ANGLE_H

#include <stdbool.h>

enum angle_unit { ANGLE_DEGREES = 1, ANGLE_MINUTES, ANGLE_SECONDS };

struct angle {
    const char *start, *end;
    int fields;    /* separated by dashes or blanks: 1 to 3 */
    int digits[3]; /* in each field, before the decimal point */
    double values[3];
    int decimals;           /* after the point in the last field */
    int good_digits, stars; /* in all fields */
    bool dashed, spaced;    /* what separates the fields */
    bool marked;            /* with a sign for degrees or minutes */
    char hemisphere;        /* N, S, E, W, O (east or west), or 0 */
    bool attached;          /* no blank precedes the hemisphere */
    bool spelled;           /* NORTH */
    bool runs_on;           /* more letters follow it directly */
};

/* Whether it is a digit, or a bad character that may be one. */
bool angle_is_digit(char character);

/* False if the text does not begin with such a digit. */
bool angle_read(const char *at, struct angle *angle);

/* The same, but reads no hemisphere after the number. */
bool angle_read_number(const char *at, struct angle *angle);

bool angle_is_latitude(const struct angle *angle);
bool angle_is_longitude(const struct angle *angle);

struct angle_value {
    double degrees;       /* NaN if it is damaged or impossible */
    enum angle_unit unit; /* of the last field */
    int decimals;
    bool point_lost;  /* 54-195N: archives drop the decimal comma */
    bool short_field; /* minutes or seconds of one digit */
};

struct angle_value angle_value(const struct angle *angle);

#endif
