/* A latitude or a longitude as it stands in folded text, sound or not. */
#ifndef NVX_GEO_ANGLE_H
#define NVX_GEO_ANGLE_H

#include <stdbool.h>

enum angle_unit { ANGLE_DEGREES = 1, ANGLE_MINUTES, ANGLE_SECONDS };

struct angle {
    const char *start, *end;
    int fields;    /* parted by dashes or blanks: 1 to 3 */
    int digits[3]; /* in each, before any point */
    double values[3];
    int decimals;           /* after the point in the last */
    int good_digits, stars; /* in all */
    bool dashed, spaced;    /* what parts the fields */
    bool marked;            /* with a sign for degrees or minutes */
    char hemisphere;        /* N, S, E or W; O, which may be either; or 0 */
    bool attached;          /* no blank comes before the side */
    bool spelled;           /* NORTH */
    bool runs_on;           /* more letters follow it directly */
};

/* Whether it is a digit, or a bad character that may be one. */
bool angle_is_digit(char character);

/* False unless one of those is there. */
bool angle_read(const char *at, struct angle *angle);

/* The same without a side, for one that came before. */
bool angle_read_number(const char *at, struct angle *angle);

bool angle_is_latitude(const struct angle *angle);
bool angle_is_longitude(const struct angle *angle);

struct angle_value {
    double degrees;       /* NaN if it is damaged or impossible */
    enum angle_unit unit; /* the finest */
    int decimals;
    bool point_lost;  /* 54-195N: archives drop the decimal comma */
    bool short_field; /* minutes or seconds of one digit */
};

struct angle_value angle_value(const struct angle *angle);

#endif
