/* Reads the stream of bits, as records or in its plain form. See nvx-streams(5). */
#ifndef NVX_CLI_BIT_INPUT_H
#define NVX_CLI_BIT_INPUT_H

#include "cli/input.h"
#include "message/bits.h"

struct bit_sink {
    void *context;
    /* hard says that only the sign of the LLR is known. */
    void (*bit)(void *context, const struct soft_bit *bit, bool hard,
                const struct reception *reception);
    void (*flush)(void *context); /* time to write results; independent of read sizes */
    void (*end)(void *context, enum bits_end why);
    void (*other)(void *context, json_t *record); /* a record of another type */
    void (*line)(void *context,
                 const struct line *line); /* or NULL: sees each line before it is parsed */
};

/* Reads all the input, and ends with BITS_EOF. A bad line is reported and skipped. */
void bit_input_run(struct input *input, const struct bit_sink *sink);

#endif
