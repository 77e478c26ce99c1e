#include "sitor/case_decoder.h"

#include "base/util.h"

#include <string.h>

enum { STATES = TEXT_STATES, MIN_WAIT = 2 };

static const float MAX_DOUBT = 0.12f;
/* A wrong letter shows in its word, but a wrong figure moves a position. Its doubt counts more. */
static const float FIGURE_WEIGHT = 4;
static const float CASE_KNOWN = 0.998f, RULED_OUT = 3e-4f;
static const float NEGLIGIBLE = 1e-7f; /* against the likeliest code; not worth the time */
static const float MIN_FUTURE = 1e-4f; /* later cells say no more than this against a state */

void case_decoder_init(struct case_decoder *reader, bool russian)
{
    reader->count = 0;
    text_model_build(&reader->model, russian);
    case_decoder_reset(reader);
}

void case_decoder_reset(struct case_decoder *reader)
{
    for (int s = 0; s < STATES; s++)
        reader->belief[s] = reader->model.states[s].first;
    reader->last[0] = reader->last[1] = reader->last[2] = -1;
}

void case_decoder_add(struct case_decoder *reader, const struct soft_symbol *cell)
{
    int best = 0, *last = reader->last;
    for (int i = 0; i < CCIR_CODES; i++)
        best = cell->likelihood[i] > cell->likelihood[best] ? i : best;
    bool echo = best < CCIR_LETTERS && best == last[1] && last[0] == last[2];
    reader->echoes[reader->count] = echo ? best : -1;
    struct soft_symbol *kept = &reader->cells[reader->count++];
    *kept = *cell;
    for (int i = 0; i < CCIR_CODES; i++)
        if (cell->likelihood[i] < NEGLIGIBLE * cell->likelihood[best])
            kept->likelihood[i] = 0;
    last[2] = last[1];
    last[1] = last[0];
    last[0] = best;
}

/* QQQQ or RYRY says no more of the case for going on, or it would outweigh even a clean signal. */
static float prior(const struct case_decoder *reader, int cell, int state, int index)
{
    return index == reader->echoes[cell] ? 1.0f / CCIR_CODES
                                         : reader->model.states[state].prior[index];
}

static void normalise(float states[STATES], float floor)
{
    float sum = 0;
    for (int i = 0; i < STATES; i++)
        sum += states[i];
    for (int i = 0; i < STATES; i++)
        states[i] = states[i] / sum + floor;
}

/*
 * Frequencies are rough, and text can be odd: RYRYRY would in the end prove itself to be 464646. So
 * they may settle a doubt that the signal left, but a case that it has ruled out stays out.
 */
static void rule_out_cases(const struct text_model *model, float belief[STATES])
{
    float cases[CASE_COUNT] = {0};
    for (int s = 0; s < model->state_count; s++)
        cases[model->states[s].in_case] += belief[s];
    for (int s = 0; s < model->state_count; s++)
        if (cases[model->states[s].in_case] < RULED_OUT)
            belief[s] = 0;
}

/* The likelihood of all the cells after the oldest, from each state. */
static void look_ahead(const struct case_decoder *reader, float future[STATES])
{
    for (int state = 0; state < STATES; state++)
        future[state] = 1;
    for (int n = reader->count - 1; n > 0; n--) {
        float earlier[STATES] = {0};
        for (int i = 0; i < CCIR_CODES; i++) {
            float likelihood = reader->cells[n].likelihood[i];
            for (int s = 0; s < reader->model.state_count && likelihood > 0; s++) {
                const struct text_state *state = &reader->model.states[s];
                earlier[s] += prior(reader, n, s, i) * likelihood * future[state->next[i]];
            }
        }
        normalise(earlier, MIN_FUTURE);
        memcpy(future, earlier, sizeof earlier);
    }
}

struct verdict {
    float chance[CASE_COUNT][CCIR_CODES]; /* of the oldest cell, given all */
    float belief[STATES];                 /* after it, given only the past */
    int in_case, index;                   /* the likeliest */
};

static void weigh(const struct case_decoder *reader, struct verdict *verdict)
{
    float future[STATES], sum = 0;
    look_ahead(reader, future);
    *verdict = (struct verdict){0};
    for (int s = 0; s < reader->model.state_count; s++) {
        const struct text_state *state = &reader->model.states[s];
        for (int i = 0; i < CCIR_CODES && reader->belief[s] > 0; i++) {
            float chance =
                reader->belief[s] * prior(reader, 0, s, i) * reader->cells[0].likelihood[i];
            verdict->belief[state->next[i]] += chance;
            chance *= future[state->next[i]];
            verdict->chance[state->in_case][i] += chance;
            sum += chance;
        }
    }
    for (int in_case = 0; in_case < reader->model.case_count; in_case++)
        for (int i = 0; i < CCIR_CODES; i++)
            verdict->chance[in_case][i] /= sum;
    normalise(verdict->belief, 1e-12f);
    rule_out_cases(&reader->model, verdict->belief);
}

/* Leaves the chance of each case as it is, but lets no letter win by being common. */
static void level_letters(const struct case_decoder *reader, struct verdict *verdict)
{
    for (int in_case = 0; in_case < reader->model.case_count; in_case++) {
        float *chance = verdict->chance[in_case], before = 0, after = 1e-30f;
        for (int i = 0; i < CCIR_LETTERS && in_case != CASE_FIGURES; i++) {
            before += chance[i];
            after += chance[i] /= reader->model.letter_frequency[i];
        }
        for (int i = 0; i < CCIR_LETTERS && in_case != CASE_FIGURES; i++)
            chance[i] *= before / after;
    }
}

static void find_likeliest(const struct case_decoder *reader, struct verdict *verdict)
{
    for (int in_case = 0; in_case < reader->model.case_count; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            if (verdict->chance[in_case][i] > verdict->chance[verdict->in_case][verdict->index]) {
                verdict->in_case = in_case;
                verdict->index = i;
            }
        }
    }
}

static bool is_idle(const struct soft_symbol *cell)
{
    float idle = MAX(cell->likelihood[CCIR_RQ_INDEX], cell->likelihood[CCIR_ALPHA_INDEX]);
    for (int i = 0; i < CCIR_ALPHA_INDEX; i++)
        if (cell->likelihood[i] >= idle)
            return false;
    return true;
}

/* Whether later cells might settle the case, and with it what the oldest prints. */
static bool worth_waiting(const struct case_decoder *reader, const struct verdict *verdict)
{
    uint32_t character = reader->model.characters[verdict->in_case][verdict->index];
    float same = 0, all = 0;
    for (int in_case = 0; in_case < reader->model.case_count; in_case++) {
        float chance = verdict->chance[in_case][verdict->index];
        same += reader->model.characters[in_case][verdict->index] == character ? chance : 0;
        all += chance;
    }
    return same < CASE_KNOWN * all && reader->count < CASE_LOOKAHEAD &&
           !is_idle(&reader->cells[reader->count - 1]);
}

static struct sitor_char judge(const struct case_decoder *reader, const struct verdict *verdict)
{
    const struct text_model *model = &reader->model;
    struct sitor_char reading = {
        .character = model->characters[verdict->in_case][verdict->index],
        .context = model->states[model->states[CONTEXT_TEXT].next[verdict->index]].context,
        .bit = reader->cells[0].bit,
    };
    float risk = 0;
    for (int in_case = 0; in_case < model->case_count; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            uint32_t other = model->characters[in_case][i];
            float chance = other == reading.character ? 0 : verdict->chance[in_case][i];
            reading.doubt += chance;
            risk += sitor_is_digit(other) || sitor_is_digit(reading.character)
                        ? FIGURE_WEIGHT * chance
                        : chance;
        }
    }
    if (risk > MAX_DOUBT)
        reading.character = '*';
    return reading;
}

bool case_decoder_read(struct case_decoder *reader, bool hurry, struct sitor_char *reading)
{
    if (reader->count <= (hurry ? 0 : MIN_WAIT))
        return false;
    struct verdict verdict;
    weigh(reader, &verdict);
    level_letters(reader, &verdict);
    find_likeliest(reader, &verdict);
    if (!hurry && worth_waiting(reader, &verdict))
        return false;
    *reading = judge(reader, &verdict);
    memcpy(reader->belief, verdict.belief, sizeof reader->belief);
    memmove(reader->cells, reader->cells + 1, --reader->count * sizeof *reader->cells);
    memmove(reader->echoes, reader->echoes + 1, reader->count * sizeof *reader->echoes);
    return true;
}
