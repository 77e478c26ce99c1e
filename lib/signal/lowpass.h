/* FIR low-pass design by Kaiser's window method. Frequencies are fractions of the sample rate. */
#ifndef NVX_SIGNAL_LOWPASS_H
#define NVX_SIGNAL_LOWPASS_H

/* The taps that such a transition band needs: a multiple of 8, to fill whole vectors. */
int lowpass_length(double transition, double stop_db);

/* The delay is (count - 1) / 2. */
void lowpass_design(float *taps, int count, double cutoff, double stop_db);

/* Makes a complex band-pass filter of a low-pass one. At any centre, it shifts no phase. */
void lowpass_shift(const float *taps, int count, double centre, float gain, float *real,
                   float *imaginary);

#endif
