/*
 * Forward-backward (BCJR) decoding of the letters and figures case: soft symbols in, characters
 * with their error probabilities out.
 *
 * The case is a hidden state of the Markov model in sitor/text_model.h. Otherwise one lost shift
 * would change a run of characters and leave no mark. Within a case, all letters are equally
 * likely, and so are all digits: a plausible wrong word is worse than a mark.
 */
#ifndef NVX_SITOR_CASE_DECODER_H
#define NVX_SITOR_CASE_DECODER_H

#include "sitor/sync.h"
#include "sitor/text_model.h"

enum { CASE_LOOKAHEAD = 20 }; /* the most symbols to wait for while the case is in doubt */

/* One decoded symbol. */
struct sitor_char {
    uint32_t character;        /* '*' if in doubt, 0 if nothing prints */
    uint32_t likeliest;        /* the same, even if it is in doubt */
    float doubt;               /* the probability that the likeliest character is wrong */
    enum text_context context; /* after it */
    int64_t bit;
};

/* The `sure` digit of nvx-streams(5). */
uint32_t sitor_sure_digit(const struct sitor_char *decoded);

/* A symbol without its negligible codes. In a strong signal only one code is left. */
struct pruned_symbol {
    int64_t bit;
    bool cut, idle;
    int repeat; /* the code with which it repeats a pattern, or -1 */
    int count;
    struct candidate_code {
        int index; /* in ccir_codes */
        float likelihood;
    } codes[CCIR_CODES];
    /* To each state from each, summed over the codes. */
    float transitions[TEXT_STATES][TEXT_STATES];
};

struct case_decoder {
    struct text_model model;
    float alpha[TEXT_STATES]; /* the forward probabilities, before the oldest symbol */
    struct pruned_symbol symbols[CASE_LOOKAHEAD]; /* a ring */
    int oldest, count;
    int last[3]; /* the likeliest codes of the latest symbols, newest first */
};

/* With russian, the blank shifts to Cyrillic. */
void case_decoder_init(struct case_decoder *decoder, bool russian);

/* Forgets the case. No symbols may be waiting. */
void case_decoder_reset(struct case_decoder *decoder);

/* After each symbol, call case_decoder_read until it returns false. */
void case_decoder_add(struct case_decoder *decoder, const struct soft_symbol *symbol);

/* Decodes the oldest symbol, if enough symbols have followed it or flush is set. */
bool case_decoder_read(struct case_decoder *decoder, bool flush, struct sitor_char *decoded);

#endif
