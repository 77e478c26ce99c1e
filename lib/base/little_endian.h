/* Whole numbers of 1 to 8 bytes, lowest byte first, as WAV files hold them. */
#ifndef NVX_BASE_LITTLE_ENDIAN_H
#define NVX_BASE_LITTLE_ENDIAN_H

#include <stdint.h>

static inline uint64_t little_endian(const uint8_t *bytes, int width)
{
    uint64_t value = 0;
    while (width-- > 0)
        value = value << 8 | bytes[width];
    return value;
}

#endif
