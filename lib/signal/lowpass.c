#include "signal/lowpass.h"

#include "signal/simd.h"

/* The constants here and in beta are those of Kaiser's formulas. */
int lowpass_length(double transition, double stop_db)
{
    return 8 * (int)ceil((stop_db - 8) / (2.285 * TAU * transition) / 8);
}

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-10 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

void lowpass_design(float *taps, int count, double cutoff, double stop_db)
{
    double beta = 0.1102 * (stop_db - 8.7), half = (count - 1) / 2.0, peak = bessel_i0(beta);
    for (int i = 0; i < count; i++) {
        double at = i - half;
        double window = bessel_i0(beta * sqrt(fmax(1 - at * at / (half * half), 0))) / peak;
        taps[i] = (float)(at == 0 ? 2 * cutoff : window * sin(TAU * cutoff * at) / (M_PI * at));
    }
}

void lowpass_shift(const float *taps, int count, double centre, float gain, float *real,
                   float *imaginary)
{
    for (int i = 0; i < count; i++) {
        float complex tap = gain * taps[i] * phasor(centre * ((count - 1) / 2.0 - i));
        real[i] = crealf(tap);
        imaginary[i] = cimagf(tap);
    }
}
