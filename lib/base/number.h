/* Numbers as people type them. The whole text must be the number, but for blanks round it. */
#ifndef NVX_BASE_NUMBER_H
#define NVX_BASE_NUMBER_H

#include <stdbool.h>

bool number_parse_integer(const char *text, long long *value);

/* A finite decimal number, with a point or a comma. */
bool number_parse_real(const char *text, double *value);

#endif
