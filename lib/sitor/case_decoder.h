/*
 * Turns cells into characters, and says how sure each is.
 *
 * The case is a hidden state: one lost shift would otherwise spoil a run of characters and leave
 * no mark. A forward-backward pass over sitor/text_model.h weighs it. Within a case all letters
 * count alike, and so do all digits: a plausible wrong word is worse than a mark.
 */
#ifndef NVX_SITOR_CASE_DECODER_H
#define NVX_SITOR_CASE_DECODER_H

#include "sitor/sync.h"
#include "sitor/text_model.h"

enum { CASE_LOOKAHEAD = 20 }; /* cells that a doubt about the case may wait for */

/* One cell, read. */
struct sitor_char {
    uint32_t character;        /* '*' if in doubt, 0 if nothing prints */
    float doubt;               /* the chance that the likeliest reading is wrong */
    enum text_context context; /* after it */
    int64_t bit;
};

struct case_decoder {
    struct text_model model;
    float belief[TEXT_STATES]; /* before the oldest cell */
    struct soft_symbol cells[CASE_LOOKAHEAD];
    int echoes[CASE_LOOKAHEAD]; /* the code by which each cell repeats a pattern, or -1 */
    int count;
    int last[3]; /* the likeliest codes of the latest cells, newest first */
};

/* With russian, the blank shifts to Cyrillic. */
void case_decoder_init(struct case_decoder *reader, bool russian);

/* Forgets the case. No cells may be waiting. */
void case_decoder_reset(struct case_decoder *reader);

/* After each, call case_decoder_read until it is false. */
void case_decoder_add(struct case_decoder *reader, const struct soft_symbol *cell);

/* Reads the oldest cell, if enough have followed it or there is no more time to wait. */
bool case_decoder_read(struct case_decoder *reader, bool hurry, struct sitor_char *reading);

#endif
