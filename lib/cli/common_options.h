/* The values of options that several programs have. */
#ifndef NVX_CLI_COMMON_OPTIONS_H
#define NVX_CLI_COMMON_OPTIONS_H

#include "geo/position.h"

#include <stdint.h>

/* The argument of the option just read, as a set (message/mask.h); anything else is wrong usage. */
uint32_t letters_option(const char *name);

/* For the option just read; a mistake ends the program as wrong usage. */
struct position position_option(void);

#endif
