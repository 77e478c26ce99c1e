/* The 5 s clause: for how long a text's error rate stayed above 33 %. */
#ifndef NVX_MESSAGE_ERROR_BURST_H
#define NVX_MESSAGE_ERROR_BURST_H

#include <stddef.h>

#define CHARACTER_SECONDS 0.14 /* in mode B, with its repeat */

struct error_burst {
    size_t first, length; /* in characters */
};

/* The longest run of text that begins and ends with the mark, and is more than 33 % marks. */
struct error_burst error_burst_worst(const char *text, char mark);

/* Its duration at the usual character rate. */
double error_burst_worst_s(const char *text, char mark);

#endif
