/* Reads the stream of bits, as records or in its plain form. See nvx-streams(5). */
#ifndef NVX_CLI_BIT_INPUT_H
#define NVX_CLI_BIT_INPUT_H

#include "cli/input.h"
#include "message/bits.h"

enum { HISTORY_BITS = 4096 };

/* The reception of a signal's latest bits, for results that wait in its decoder. */
struct reception_history;

/* Bits are numbered from the last end of the signal. Beyond the history, the time is estimated. */
struct reception reception_of_bit(const struct reception_history *history, int64_t bit);

/* Each signal in the stream gets a decoder of its own, when its first record arrives. */
struct bit_sink {
    void *context;
    void *(*create)(void *context, int signal, const struct reception_history *history);
    void (*other)(void *context, json_t *record); /* a record of another type */
    /* Sees each line before it is parsed. May be NULL. */
    void (*line)(void *context, const struct line *line);

    /* hard says that only the sign of the LLR is known. */
    void (*bit)(void *decoder, const struct soft_bit *bit, bool hard);
    /* Time to write results; independent of read sizes. May be NULL. */
    void (*flush)(void *decoder);
    void (*end)(void *decoder, enum bits_end why);
    void (*destroy)(void *decoder);
};

/* Reads all the input, and ends each signal with BITS_EOF. A bad line is reported and skipped. */
void bit_input_run(struct input *input, const struct bit_sink *sink);

#endif
