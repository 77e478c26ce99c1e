/* Samples as files and sound cards hold them, little-endian, to floats with full scale at 1. */
#ifndef NVX_AUDIO_PCM_H
#define NVX_AUDIO_PCM_H

#include <stddef.h>
#include <stdint.h>

enum pcm_format { PCM_U8, PCM_S8, PCM_S16, PCM_S24, PCM_S24_IN_32, PCM_S32, PCM_F32, PCM_F64 };

/* The bytes in one sample. */
size_t pcm_sample_size(enum pcm_format format);

void pcm_to_float(enum pcm_format format, const uint8_t *restrict bytes, float *restrict samples,
                  size_t count);

/*
 * Silences NaN, infinity and values beyond any recorder's scale, and returns how many there were.
 * Values so small that arithmetic on them is slow become 0 too, uncounted.
 */
size_t pcm_sanitize(float *samples, size_t count);

#endif
