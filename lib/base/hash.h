/* FNV-1a: tells texts apart, but is no defence against one made to collide. */
#ifndef NVX_BASE_HASH_H
#define NVX_BASE_HASH_H

#include <stdint.h>

static inline unsigned long long hash_text(const char *text)
{
    uint64_t hash = 0xCBF29CE484222325;
    while (*text)
        hash = (hash ^ (unsigned char)*text++) * 0x100000001B3;
    return hash;
}

#endif
