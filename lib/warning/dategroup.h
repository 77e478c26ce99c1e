/* The date-time group of a message: 181954Z NOV 22, 041900 UTC JUN or 262100 СЕНТ. */
#ifndef NVX_WARNING_DATEGROUP_H
#define NVX_WARNING_DATEGROUP_H

#include "warning/token.h"

/*
 * Reads one and moves past it, or gives NaN. A year or month that is left out is the first that is
 * not long before the time of reception.
 */
double dategroup_read(const struct token **at, double received);

/* The same for 18TH MARCH 2026 AT 1954 UTC and 1954 UTC 18 MAR 26. A day alone gives its end. */
double dategroup_read_long(const struct token **at, double received);

#endif
