/* Decodes a stream of bits to standard output: the stream of characters, or the text alone. */
#ifndef NVX_SERVICE_FEC_H
#define NVX_SERVICE_FEC_H

#include "host/input.h"

struct fec_options {
    bool text_only, russian;
};

void fec_run(struct input *input, struct fec_options options);

#endif
