#include "signal/quantile.h"

#include <stdlib.h>

static int compare(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float quantile(float *values, int count, int below)
{
    qsort(values, count, sizeof *values, compare);
    return values[below];
}
