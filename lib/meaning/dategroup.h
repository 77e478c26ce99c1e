/* The date-time group of a message: 181954Z NOV 22, 041900 UTC JUN or 262100 СЕНТ. */
#ifndef NVX_MEANING_DATEGROUP_H
#define NVX_MEANING_DATEGROUP_H

#include "meaning/token.h"

/*
 * Reads one and moves past it, or gives NaN. A year or month that is left out is the first that is
 * not long before the time of reception.
 */
double dategroup_read(const struct token **at, double received);

#endif
