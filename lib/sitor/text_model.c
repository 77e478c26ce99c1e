#include "sitor/text_model.h"

#include "base/util.h"

#include <string.h>

/*
 * The numbers in this file are relative frequencies, with no unit. They are rough estimates and
 * were not fitted to a corpus. tests/bench/curve and tests/bench/honesty measure their effect.
 */

/* The codes of a header: 'a' is any letter, '^' the shift to figures, and '9' any digit. */
static const char header[] = "ZCZC aa^99\r";
enum { HEADER_FORM = 4, HEADER_FIGURES = 8 }; /* from here it is expected, and in figures */

/* How often a code comes in plain text, where the average letter is 1. */
static float frequency(const struct text_model *model, enum ccir_case in_case, int index)
{
    uint8_t code = ccir_codes[index];
    uint32_t character = model->characters[in_case][index];
    bool figures = in_case == CASE_FIGURES;
    if (code == ccir_shift(in_case) || code == CCIR_LF || code == CCIR_RQ)
        return 0.2f;
    if (code == CCIR_LTRS || (code == CCIR_BLANK && model->case_count > CASE_CYRILLIC))
        return figures ? 5 : 0.3f;
    if (index >= CCIR_LETTERS)
        return code == CCIR_SPACE ? 4 : code == CCIR_FIGS ? 1.4f : code == CCIR_CR ? 1 : 0.01f;
    if (!figures)
        return model->letter_frequency[index];
    if (sitor_is_digit(character) || character == '.' || character == '-')
        return 2;
    if (character == '*' || character == 0)
        return 0.005f;
    return character < 0x80 && strchr("?'=+", (int)character) ? 0.08f : 0.4f;
}

static bool is_rare_mark(const struct text_model *model, enum ccir_case in_case, int index)
{
    uint32_t character = model->characters[in_case][index];
    return character && character < 0x80 && strchr("?'=+:,()/", (int)character);
}

static bool fits_header(const struct text_model *model, const struct text_state *state, int index)
{
    char wanted = header[state->context < CONTEXT_HEADER ? 0 : state->context - CONTEXT_HEADER + 1];
    if (wanted == 'a')
        return index < CCIR_LETTERS;
    if (wanted == '^')
        return ccir_codes[index] == CCIR_FIGS;
    if (wanted == '9')
        return sitor_is_digit(model->characters[CASE_FIGURES][index]);
    return ccir_character(ccir_codes[index], state->in_case, false) == (uint32_t)wanted;
}

/* How many times likelier than in plain text a code is, in a state. */
static float context_factor(const struct text_model *model, const struct text_state *state,
                            int index)
{
    uint8_t code = ccir_codes[index];
    switch (state->context) {
    case CONTEXT_RETURN:
        return code == CCIR_LF ? 2000 : code == CCIR_CR ? 10 : code == CCIR_RQ ? 20 : 1;
    case CONTEXT_SHIFT:
        return code == CCIR_SPACE || code == CCIR_LTRS || code == CCIR_FIGS ? 0.3f : 1;
    case CONTEXT_MARK: /* as likely as its letter, or a run of them would look like a lost shift */
        if (!is_rare_mark(model, state->in_case, index))
            return 1;
        return MAX(1,
                   1.25f * model->letter_frequency[index] / frequency(model, CASE_FIGURES, index));
    case CONTEXT_PHASING:
        return code == CCIR_RQ ? 2000 : code == CCIR_CR ? 8 : code == CCIR_ALPHA ? 50 : 1;
    case CONTEXT_ALPHA:
        return code == CCIR_ALPHA ? 1e5f : code == CCIR_RQ ? 100 : 1;
    }
    if (state->context + 1 < CONTEXT_HEADER + HEADER_FORM)
        return 1;
    if (fits_header(model, state, index))
        return index < CCIR_LETTERS ? 100 : 500;
    return code == ccir_shift(state->in_case) ? 10 : 1;
}

static int state_after(const struct text_model *model, const struct text_state *state, int index)
{
    uint8_t code = ccir_codes[index];
    int first_header = model->case_count * CONTEXT_HEADER;
    int done = state->context < CONTEXT_HEADER ? 0 : state->context - CONTEXT_HEADER + 1;
    if (done < HEADER_CODES && fits_header(model, state, index))
        return first_header + done;
    if (done > 0 && code == ccir_shift(state->in_case)) /* M.540 encourages needless shifts */
        return first_header + done - 1;
    for (int to = 0; to < model->case_count; to++)
        if (code == ccir_shift(to))
            return to * CONTEXT_HEADER + CONTEXT_SHIFT;
    if (is_rare_mark(model, state->in_case, index))
        return (int)(state->in_case * CONTEXT_HEADER + CONTEXT_MARK);
    enum text_context context = code == CCIR_CR      ? CONTEXT_RETURN
                                : code == CCIR_RQ    ? CONTEXT_PHASING
                                : code == CCIR_ALPHA ? CONTEXT_ALPHA
                                                     : CONTEXT_TEXT;
    return (int)(state->in_case * CONTEXT_HEADER + context);
}

static float initial_probability(enum ccir_case in_case, int context)
{
    if (context == CONTEXT_PHASING) /* a transmission begins in letters */
        return in_case == CASE_LETTERS ? 1 : 0.005f;
    if (context == CONTEXT_TEXT)
        return in_case == CASE_FIGURES ? 0.2f : 0.8f;
    return context == CONTEXT_ALPHA ? 0.1f : 0;
}

static void add_state(struct text_model *model, enum ccir_case in_case, int context)
{
    struct text_state *state = &model->states[model->state_count++];
    *state = (struct text_state){
        .in_case = in_case, .context = context, .initial = initial_probability(in_case, context)};
    float sum = 0;
    for (int i = 0; i < CCIR_CODES; i++) {
        sum += state->prior[i] = frequency(model, in_case, i) * context_factor(model, state, i);
        state->next[i] = (uint8_t)state_after(model, state, i);
    }
    for (int i = 0; i < CCIR_CODES; i++)
        state->prior[i] /= sum;
}

static uint32_t character_of(int index, enum ccir_case in_case, bool russian)
{
    uint32_t character = ccir_character(ccir_codes[index], in_case, russian);
    /* The figures on F, G and H are for national use, so they cannot be shown. */
    bool unassigned = !character && index >= 'F' - 'A' && index <= 'H' - 'A';
    return unassigned ? '*' : character == '\r' ? 0 : character;
}

void text_model_build(struct text_model *model, bool russian)
{
    *model = (struct text_model){.case_count = russian ? CASE_COUNT : CASE_CYRILLIC};
    /*
     * Common letters share their codes with digits. With flat priors, words would look like
     * figures.
     */
    for (int i = 0; i < CCIR_LETTERS; i++)
        model->letter_frequency[i] = strchr("AEINORST", 'A' + i) ? 2
                                     : strchr("JKQXYZ", 'A' + i) ? 0.25f
                                                                 : 0.7f;
    for (int in_case = 0; in_case < CASE_COUNT; in_case++)
        for (int i = 0; i < CCIR_CODES; i++)
            model->characters[in_case][i] = character_of(i, in_case, russian);
    for (int in_case = 0; in_case < model->case_count; in_case++)
        for (int context = 0; context < CONTEXT_HEADER; context++)
            add_state(model, in_case, context);
    for (int done = 1; done <= HEADER_CODES; done++)
        add_state(model, done < HEADER_FIGURES ? CASE_LETTERS : CASE_FIGURES,
                  CONTEXT_HEADER + done - 1);
}
