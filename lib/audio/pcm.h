/* PCM conversion: little-endian samples to floats with full scale at 1. */
#ifndef NVX_AUDIO_PCM_H
#define NVX_AUDIO_PCM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum pcm_format { PCM_U8, PCM_S8, PCM_S16, PCM_F32, PCM_S32, PCM_S24, PCM_S24_IN_32, PCM_F64 };

/* The names of the first formats, which are those that --raw takes; then NULL. */
extern const char *const pcm_raw_names[];

/* The bytes in one sample. */
size_t pcm_sample_size(enum pcm_format format);
bool pcm_is_float(enum pcm_format format);

void pcm_to_float(enum pcm_format format, const uint8_t *restrict bytes, float *restrict samples,
                  size_t count);

/* Changes big-endian samples to little-endian, and unsigned integers to signed, in place. */
void pcm_normalize(enum pcm_format format, bool big_endian, bool is_unsigned, uint8_t *bytes,
                   size_t count);

/*
 * Sets NaN, infinite and impossibly large samples to 0, and returns how many there were.
 * Values that could lead to slow denormal arithmetic also become 0, but are not counted.
 */
size_t pcm_sanitize(float *samples, size_t count);

#endif
