#include "base/random.h"

#include <math.h>

uint64_t random_next(struct random *random)
{
    uint64_t bits = random->state += 0x9E3779B97F4A7C15u;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9u;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBu;
    return bits ^ bits >> 31;
}

unsigned random_below(struct random *random, unsigned limit)
{
    return (unsigned)((random_next(random) >> 32) * limit >> 32);
}

double random_between(struct random *random, double low, double high)
{
    return low + (high - low) * (double)(random_next(random) >> 11) * 0x1p-53;
}

/* Marsaglia's polar method. */
float complex random_gaussian_pair(struct random *random)
{
    for (;;) {
        uint64_t bits = random_next(random);
        float x = (float)(uint32_t)bits * 0x1p-31f - 1, y = (float)(bits >> 32) * 0x1p-31f - 1;
        float square = x * x + y * y;
        if (square > 0 && square < 1)
            return (x + y * I) * sqrtf(-2 * logf(square) / square);
    }
}
