/* Small things that every layer uses. */
#ifndef NVX_BASE_UTIL_H
#define NVX_BASE_UTIL_H

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

/* Has the compiler check a printf format: the positions of the format and of its arguments. */
#define PRINTF_LIKE(format_at, arguments_at)                                                       \
    __attribute__((format(printf, format_at, arguments_at)))

#endif
