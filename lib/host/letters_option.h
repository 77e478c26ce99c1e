/* Options that take stations or subjects. */
#ifndef NVX_HOST_LETTERS_OPTION_H
#define NVX_HOST_LETTERS_OPTION_H

#include <stdint.h>

/* The argument of the option just read, as a set (message/mask.h); anything else is wrong usage. */
uint32_t letters_option(const char *name);

#endif
