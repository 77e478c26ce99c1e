/* The values of options that several programs have. */
#ifndef NVX_CLI_COMMON_OPTIONS_H
#define NVX_CLI_COMMON_OPTIONS_H

#include "geo/position.h"

#include <stdint.h>

/* The argument of the option just read, as a set (message/mask.h); anything else is wrong usage. */
uint32_t letters_option(const char *name);

/* The same for --position and --navarea. "none" gives NaN, or 0. */
struct position position_option(void);
int navarea_option(void);

#endif
