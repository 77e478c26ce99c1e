/* Messages as NRX sentences, and back. See nvx-bridge(5). */
#ifndef NVX_BRIDGE_NRX_H
#define NVX_BRIDGE_NRX_H

#include "bridge/sentence.h"
#include "message/message.h"

enum { NRX_MAX_SENTENCES = 999, NRX_FREQUENCIES = 3 };

/* Indexes run from 1 to NRX_FREQUENCIES. Each gives 0 for what has no counterpart. */
int nrx_frequency_index(double khz);
double nrx_frequency(long index);

/*
 * Adds the group for the text from *offset, which starts at 0 and is moved on. True if that was
 * the last, as the first nearly always is. The sequence runs from 0 to 99.
 */
bool nrx_write(const struct message *message, int sequence, size_t *offset, struct buffer *group);

struct nrx_group {
    struct sentence first; /* to arrive */
    long total, next;      /* next is the expected sentence, or 0 between groups */
    long missing;          /* sentences that never came */
    struct buffer text;    /* still escaped */
};

/* Start with {0}. A group that lacks its start is kept apart, so that it cuts no other short. */
struct nrx_reader {
    struct nrx_group begun, headless;
};

/*
 * Takes an NRX, and appends to the array any record that it completes or cuts short: a message, or
 * a fragment if its code is not known. Returns NULL, or what is wrong.
 */
const char *nrx_read(struct nrx_reader *reader, const struct sentence *sentence, json_t *records);

/* Appends the unfinished records, with '*' for missing sentences, and resets the reader. */
void nrx_finish(struct nrx_reader *reader, json_t *records);

#endif
