/* Boxes of latitude and longitude, and the NAVAREAs. */
#ifndef NVX_GEO_NAVAREA_H
#define NVX_GEO_NAVAREA_H

#include "geo/position.h"

enum { NAVAREA_COUNT = 21 };

/* It runs eastward from west to east, which across the date line is above 180. */
struct geo_box {
    double south, north, west, east;
};

/* 0 from inside. */
double geo_box_distance_nm(struct geo_box box, struct position from);

/*
 * NAVAREAs count from 1. Their outlines are coarse and err outward, so that they overlap: the
 * result is a lower limit, good for telling which areas cannot concern a ship.
 */
double navarea_distance_nm(int navarea, struct position from);

const char *navarea_numeral(int navarea); /* such as "XIV" */
int navarea_parse(const char *text);      /* 14, XIV or xiv; 0 if it is none */

#endif
