/* Numbers as people type them. The text must hold only the number, and blanks round it. */
#ifndef NVX_BASE_NUMBER_H
#define NVX_BASE_NUMBER_H

#include <stdbool.h>

enum { NUMBER_ADVICE_SIZE = 160 };

bool number_parse_integer(const char *text, long long *value);

/* A finite decimal number, with a point or a comma. */
bool number_parse_real(const char *text, double *value);

/*
 * Whether the mark in a number such as 1,000 could be a decimal mark or a thousands separator. If
 * so, the advice gives both readings. "max" is the largest valid value. Set point_too for a unit
 * that nobody writes with three decimals, where 1.000 is ambiguous as well.
 */
bool number_is_ambiguous(const char *text, double max, bool point_too,
                         char advice[NUMBER_ADVICE_SIZE]);

#endif
