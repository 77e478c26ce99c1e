/* The date-time group of a message: 181954Z NOV 22, 041900 UTC JUN or 262100 СЕНТ. */
#ifndef NVX_WARNING_DATEGROUP_H
#define NVX_WARNING_DATEGROUP_H

#include "warning/token.h"

/*
 * Reads a group and moves past it, or returns NaN. A missing year or month is taken as the first
 * one that does not put the time long before the reception.
 */
double dategroup_read(const struct token **at, double received);

/* The same for 18TH MARCH 2026 AT 1954 UTC and 1954 UTC 18 MAR 26. A day alone gives its end. */
double dategroup_read_long(const struct token **at, double received);

#endif
