/* Seeded random numbers (SplitMix64) for test signals. Start with {seed}. */
#ifndef NVX_BASE_RANDOM_H
#define NVX_BASE_RANDOM_H

#include <complex.h>
#include <stdint.h>

struct random {
    uint64_t state;
};

uint64_t random_next(struct random *random);
unsigned random_below(struct random *random, unsigned limit);
double random_between(struct random *random, double low, double high);

/* Each part is normal, with variance 1. */
float complex random_gaussian_pair(struct random *random);

#endif
