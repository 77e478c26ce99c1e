/*
 * Writes several signals to a plain stream, which has no field for the signal number. One signal
 * is written as it arrives, up to the end of its text or run of bits. The others are held back
 * until then, so that two signals are never mixed. Start with {0}.
 */
#ifndef NVX_CLI_PLAIN_OUTPUT_H
#define NVX_CLI_PLAIN_OUTPUT_H

#include "message/bits.h"

struct plain_output {
    bool busy;
    int writer; /* while busy: the signal that is being written */
    struct {
        struct buffer bytes;
        size_t ended; /* the length up to its last end */
    } held[MAX_SIGNALS];
};

/* With end, another signal may follow these bytes. Once every signal has ended, nothing is held. */
void plain_output_write(struct plain_output *output, int signal, const char *bytes, size_t length,
                        bool end);

#endif
