/* Decodes a stream of bits to standard output: the stream of characters, or the text alone. */
#ifndef NVX_FEC_LOOP_H
#define NVX_FEC_LOOP_H

#include "cli/input.h"

struct fec_options {
    bool text_only, russian, soft;
};

void fec_run(struct input *input, struct fec_options options);

#endif
