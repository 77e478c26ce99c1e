/* SIMD support: function multiversioning, and complex arithmetic that the compiler vectorises. */
#ifndef NVX_SIGNAL_SIMD_H
#define NVX_SIGNAL_SIMD_H

#include <complex.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/*
 * On a PC a HOT function is compiled twice, and the loader picks the one with the widest
 * instructions that the processor has. On 64-bit ARM the baseline is already the widest.
 * No two may share a name, even if static: clang 14 makes their resolvers global.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define HOT __attribute__((target_clones("arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) && (!defined(__clang__) || __clang_major__ >= 14)
#define HOT __attribute__((target_clones("avx2", "default")))
#else
#define HOT
#endif

/* For the helpers of a HOT function, so that each copy of it gets its own. */
#define INLINE static inline __attribute__((always_inline))

#define TAU (2 * M_PI)

INLINE float complex complex_of(float real, float imaginary)
{
    union {
        float parts[2];
        float complex whole;
    } value = {{real, imaginary}};
    return value.whole;
}

/* The product, without the checks for infinity that slow the operator down. */
INLINE float complex cmul(float complex a, float complex b)
{
    return complex_of(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                      crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

INLINE float power_of(float complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

/* The unit vector at so many whole turns. */
INLINE float complex phasor(double turns)
{
    float angle = (float)(TAU * (turns - floor(turns)));
    return complex_of(cosf(angle), sinf(angle));
}

/* e^x to 1 part in 1,000, for x up to 40. It stops at e^-30, so that no product is denormal. */
INLINE float fast_exp(float x)
{
    const float least = -30;
    x = (x + least + fabsf(x - least)) / 2; /* the greater, without a branch */
    float scaled = x * (float)M_LOG2E + 127;
    int32_t whole = (int32_t)scaled;
    float part = scaled - (float)whole, scale;
    whole <<= 23;
    memcpy(&scale, &whole, sizeof scale);
    return scale * (1 + part * (0.695556f + part * (0.226174f + part * 0.078270f)));
}

#endif
