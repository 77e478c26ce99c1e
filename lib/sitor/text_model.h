/*
 * A Markov model of SITOR-B traffic, which gives the prior probability of the next code.
 *
 * A state is a case and a context. The model knows how often each class of code occurs, that a line
 * feed follows a carriage return, that phasing and rare punctuation come in runs, and the form of a
 * NAVTEX header. It has no dictionary.
 */
#ifndef NVX_SITOR_TEXT_MODEL_H
#define NVX_SITOR_TEXT_MODEL_H

#include "sitor/ccir476.h"

enum text_context {
    CONTEXT_TEXT,
    CONTEXT_RETURN,
    CONTEXT_SHIFT,
    CONTEXT_MARK, /* after one of the rarer punctuation marks */
    CONTEXT_PHASING,
    CONTEXT_ALPHA,
    CONTEXT_HEADER, /* and the following values, one for each header code received */
};

enum { HEADER_CODES = 10, TEXT_STATES = CASE_COUNT * CONTEXT_HEADER + HEADER_CODES };

struct text_state {
    enum ccir_case in_case;
    int context;
    float initial; /* its probability when nothing is known */
    float prior[CCIR_CODES];
    uint8_t next[CCIR_CODES];
};

struct text_model {
    int case_count, state_count;
    struct text_state states[TEXT_STATES];
    uint32_t characters[CASE_COUNT][CCIR_CODES]; /* 0 prints nothing, and '*' cannot be shown */
    float letter_frequency[CCIR_LETTERS];        /* the factor that each letter has in the priors */
};

/* With russian, the blank shifts to Cyrillic. */
void text_model_build(struct text_model *model, bool russian);

static inline bool sitor_is_digit(uint32_t character)
{
    return character >= '0' && character <= '9';
}

#endif
