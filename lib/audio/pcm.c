#include "audio/pcm.h"

#include "signal/simd.h"

#include <endian.h>

/* Some programs write floats on the scale of 32-bit integers. */
static const float LARGEST = 0x1p32f, SMALLEST = 0x1p-60f;

const char *const pcm_raw_names[] = {"u8", "s8", "s16", "f32", "s32", NULL};

size_t pcm_sample_size(enum pcm_format format)
{
    static const size_t widths[] = {
        [PCM_U8] = 1,        [PCM_S8] = 1,  [PCM_S16] = 2, [PCM_S24] = 3,
        [PCM_S24_IN_32] = 4, [PCM_S32] = 4, [PCM_F32] = 4, [PCM_F64] = 8};
    return widths[format];
}

bool pcm_is_float(enum pcm_format format)
{
    return format == PCM_F32 || format == PCM_F64;
}

INLINE float from_s16(const uint8_t *bytes)
{
    uint16_t word;
    memcpy(&word, bytes, sizeof word);
    return (float)(int16_t)le16toh(word) * 0x1p-15f;
}

INLINE float from_s24(const uint8_t *bytes)
{
    return (float)((int8_t)bytes[2] * 65536 + bytes[1] * 256 + bytes[0]) * 0x1p-23f;
}

INLINE uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

INLINE float from_f32(const uint8_t *bytes)
{
    union {
        uint32_t bits;
        float value;
    } sample = {word_at(bytes)};
    return sample.value;
}

INLINE float from_f64(const uint8_t *bytes)
{
    union {
        uint64_t bits;
        double value;
    } sample = {(uint64_t)word_at(bytes + 4) << 32 | word_at(bytes)};
    return (float)sample.value;
}

/* A loop for each format, so that each vectorises. */
HOT static void convert_samples(enum pcm_format format, const uint8_t *restrict bytes,
                                float *restrict samples, size_t count)
{
    switch (format) {
    case PCM_U8:
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(bytes[i] - 128) * 0x1p-7f;
        break;
    case PCM_S8:
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(int8_t)bytes[i] * 0x1p-7f;
        break;
    case PCM_S16:
        for (size_t i = 0; i < count; i++)
            samples[i] = from_s16(bytes + 2 * i);
        break;
    case PCM_S24:
        for (size_t i = 0; i < count; i++)
            samples[i] = from_s24(bytes + 3 * i);
        break;
    case PCM_S24_IN_32:
        for (size_t i = 0; i < count; i++)
            samples[i] = from_s24(bytes + 4 * i);
        break;
    case PCM_S32:
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(int32_t)word_at(bytes + 4 * i) * 0x1p-31f;
        break;
    case PCM_F32:
        for (size_t i = 0; i < count; i++)
            samples[i] = from_f32(bytes + 4 * i);
        break;
    case PCM_F64:
        for (size_t i = 0; i < count; i++)
            samples[i] = from_f64(bytes + 8 * i);
        break;
    }
}

void pcm_to_float(enum pcm_format format, const uint8_t *restrict bytes, float *restrict samples,
                  size_t count)
{
    convert_samples(format, bytes, samples, count);
}

void pcm_normalize(enum pcm_format format, bool big_endian, bool is_unsigned, uint8_t *bytes,
                   size_t count)
{
    size_t size = pcm_sample_size(format);
    for (uint8_t *sample = bytes; big_endian && sample < bytes + count * size; sample += size)
        for (size_t i = 0; i < size / 2; i++) {
            uint8_t byte = sample[i];
            sample[i] = sample[size - 1 - i];
            sample[size - 1 - i] = byte;
        }
    for (size_t i = 0; is_unsigned && i < count; i++)
        bytes[i * size + size - 1] ^= 0x80;
}

HOT static size_t zero_bad_samples(float *samples, size_t count)
{
    unsigned bad = 0;
    for (size_t i = 0; i < count; i++) {
        float size = fabsf(samples[i]);
        bad += !(size <= LARGEST);
        samples[i] = size <= LARGEST && size >= SMALLEST ? samples[i] : 0;
    }
    return bad;
}

size_t pcm_sanitize(float *samples, size_t count)
{
    return zero_bad_samples(samples, count);
}
