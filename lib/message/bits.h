/* Reads and writes the records of soft bits (LLRs). See nvx-streams(5). */
#ifndef NVX_MESSAGE_BITS_H
#define NVX_MESSAGE_BITS_H

#include "message/record.h"
#include "signal/soft_bit.h"

enum bits_end { BITS_CONTINUE, BITS_LOST, BITS_EOF };

enum { MAX_SIGNALS = 256 }; /* in one stream, numbered from 0 */

/* What is known of a bit's reception; NaN where it is not. */
struct reception {
    double time, khz, centre_hz, baud, snr_db;
    int signal;
};

/* A view of a record. */
struct bits {
    struct reception reception; /* of the first bit */
    size_t count;
    const char *soft, *after;
    enum bits_end end;
};

/* A new reference. */
json_t *bits_record(const struct reception *reception, const struct soft_bit *bits, size_t count,
                    enum bits_end end);

/* The "signal" field of a record of bits or characters. Returns NULL, or what is wrong. */
const char *signal_number_read(const json_t *record, int *signal);
void signal_number_write(json_t *record, int signal);

/* Returns NULL, or what is wrong. */
const char *bits_read(struct bits *bits, const json_t *record);
struct soft_bit bits_at(const struct bits *bits, size_t index);

#endif
