/*
 * The recent past of the whole band, as spectra of Hann windows that overlap by half. They serve
 * both to find a signal and to play it back from its beginning, so a late lock loses nothing.
 */
#ifndef NVX_SIGNAL_BAND_H
#define NVX_SIGNAL_BAND_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BAND_FRAMES = 128 }; /* kept: 19 to 25 s */

/* How the two planes of the input make one signal. Mono input has only the first. */
enum view { VIEW_LEFT, VIEW_RIGHT, VIEW_BOTH, VIEW_OPPOSED, VIEW_IQ };

struct band;

/* NULL if memory is short. */
struct band *band_create(double rate, int planes);
void band_destroy(struct band *band);

double band_bin_hz(const struct band *band); /* 2.5 to 3.4 */
int band_top_bin(const struct band *band);   /* bins run from minus this to this */

/* Frame n is centred on the time n / (2 bin_hz). */
int64_t band_frame_count(const struct band *band);

/* Takes samples up to the end of a frame, and returns how many that was. */
size_t band_feed(struct band *band, const float *const planes[2], size_t count);

/* Bins outside the band are 0. A tone of amplitude 1 in a plane gives 1 at its peak. */
void band_read(const struct band *band, int64_t frame, enum view view, int first_bin, int count,
               float complex *bins);

/* The mean power of those bins over the newest frames. */
void band_power(const struct band *band, int frames, enum view view, int first_bin, int count,
                float *power);

#endif
