/* Boxes of latitude and longitude, and the NAVAREAs. */
#ifndef NVX_GEO_NAVAREA_H
#define NVX_GEO_NAVAREA_H

#include "geo/position.h"

enum { NAVAREA_COUNT = 21 };

/* It extends eastward from west. Across the date line, east is above 180. */
struct geo_box {
    double south, north, west, east;
};

/* 0 if the position is inside the box. */
double geo_box_distance_nm(struct geo_box box, struct position from);

/*
 * NAVAREAs are numbered from 1. Their outlines are approximate and too large, so they overlap. The
 * result is a lower bound, which shows which areas cannot concern a ship.
 */
double navarea_distance_nm(int navarea, struct position from);

const char *navarea_numeral(int navarea); /* such as "XIV" */
int navarea_parse(const char *text);      /* 14, XIV or xiv; 0 if it is none */

#endif
