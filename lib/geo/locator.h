/* Maidenhead locators, such as IO90 or IO90io, which radio listeners use for their position. */
#ifndef NVX_GEO_LOCATOR_H
#define NVX_GEO_LOCATOR_H

#include "geo/position.h"

/* Reads 4, 6 or 8 characters, in either case, and gives the centre of that square. */
bool locator_parse(const char *text, struct position *centre);

/* How far from the centre the true position may be. 0 if the text is not a locator. */
double locator_uncertainty_nm(const char *text);

#endif
