/* The SITOR-B decoder (collective mode B of ITU-R M.476): soft bits in, text out. */
#ifndef NVX_SITOR_DECODER_H
#define NVX_SITOR_DECODER_H

#include "sitor/case_decoder.h"

enum sitor_end { SITOR_END_EMISSION, SITOR_END_PHASING, SITOR_END_LOST, SITOR_END_EOF };

struct sitor_sink {
    void *context;
    /* '\n' ends a line and '*' is in doubt. Bits are numbered from the last sitor_finish. */
    void (*character)(void *context, const struct sitor_char *decoded);
    void (*end)(void *context, enum sitor_end why);
    /* Optional: gets each symbol before it is decoded, and NULL when the signal ends. */
    void (*symbol)(void *context, const struct soft_symbol *symbol);
};

struct sitor_decoder;

/* With russian, the blank shifts to Cyrillic. NULL if memory is short. */
struct sitor_decoder *sitor_create(bool russian, struct sitor_sink sink);
void sitor_destroy(struct sitor_decoder *decoder);

void sitor_soft_bit(struct sitor_decoder *decoder, const struct soft_bit *bit);

/* A hard bit gets its log-likelihood ratio from the bit error rate that was measured so far. */
void sitor_hard_bit(struct sitor_decoder *decoder, bool high);

/* In place of bits: a symbol that is already synchronised. */
void sitor_symbol(struct sitor_decoder *decoder, const struct soft_symbol *symbol);

void sitor_finish(struct sitor_decoder *decoder, enum sitor_end why);

#endif
