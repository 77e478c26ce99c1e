/* --position */
#ifndef NVX_HOST_POSITION_OPTION_H
#define NVX_HOST_POSITION_OPTION_H

#include "geo/position.h"

/* For the option just read; a mistake ends the program as wrong usage. */
struct position position_option(void);

#endif
