/* Order statistics, such as the median. */
#ifndef NVX_SIGNAL_QUANTILE_H
#define NVX_SIGNAL_QUANTILE_H

/* Sorts the values, and returns the one that has so many below it. */
float quantile(float *values, int count, int below);

#endif
