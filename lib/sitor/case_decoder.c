#include "sitor/case_decoder.h"

#include "base/util.h"

#include <math.h>
#include <string.h>

enum { STATES = TEXT_STATES, MIN_WAIT = 2 };

/* All are probabilities or their ratios. They are chosen, and checked by tests/bench/honesty. */
static const float MAX_DOUBT = 0.12f;
/* A wrong letter shows in its word, but a wrong figure moves a position. Its doubt counts more. */
static const float FIGURE_WEIGHT = 4;
static const float CASE_KNOWN = 0.998f, RULED_OUT = 3e-4f;
static const float NEGLIGIBLE = 1e-7f; /* of the likeliest code; smaller ones are skipped */
static const float MIN_FUTURE = 1e-4f; /* limits what later symbols say against a state */

void case_decoder_init(struct case_decoder *decoder, bool russian)
{
    decoder->count = 0;
    text_model_build(&decoder->model, russian);
    case_decoder_reset(decoder);
}

void case_decoder_reset(struct case_decoder *decoder)
{
    for (int s = 0; s < STATES; s++)
        decoder->alpha[s] = decoder->model.states[s].initial;
    decoder->last[0] = decoder->last[1] = decoder->last[2] = -1;
}

void case_decoder_add(struct case_decoder *decoder, const struct soft_symbol *symbol)
{
    int best = 0, *last = decoder->last;
    for (int i = 0; i < CCIR_CODES; i++)
        best = symbol->likelihood[i] > symbol->likelihood[best] ? i : best;
    bool repeated = best < CCIR_LETTERS && best == last[1] && last[0] == last[2];
    decoder->repeats[decoder->count] = repeated ? best : -1;
    struct soft_symbol *kept = &decoder->symbols[decoder->count++];
    *kept = *symbol;
    for (int i = 0; i < CCIR_CODES; i++)
        if (symbol->likelihood[i] < NEGLIGIBLE * symbol->likelihood[best])
            kept->likelihood[i] = 0;
    last[2] = last[1];
    last[1] = last[0];
    last[0] = best;
}

/*
 * A pattern such as QQQQ or RYRY gets a flat prior. Otherwise its evidence for one case would grow
 * with its length, and outweigh even a clean signal.
 */
static float prior(const struct case_decoder *decoder, int symbol, int state, int index)
{
    return index == decoder->repeats[symbol] ? 1.0f / CCIR_CODES
                                             : decoder->model.states[state].prior[index];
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
 * The priors are rough, and with them RYRYRY would finally be read as 464646. So they may settle a
 * doubt that the signal left, but cannot bring back a case that the signal has excluded.
 */
static void rule_out_cases(const struct text_model *model, float alpha[STATES])
{
    float cases[CASE_COUNT] = {0};
    for (int s = 0; s < model->state_count; s++)
        cases[model->states[s].in_case] += alpha[s];
    for (int s = 0; s < model->state_count; s++)
        if (cases[model->states[s].in_case] < RULED_OUT)
            alpha[s] = 0;
}

/* The likelihood of all symbols after the oldest, for each state. */
static void backward(const struct case_decoder *decoder, float beta[STATES])
{
    for (int state = 0; state < STATES; state++)
        beta[state] = 1;
    for (int n = decoder->count - 1; n > 0; n--) {
        float earlier[STATES] = {0};
        for (int i = 0; i < CCIR_CODES; i++) {
            float likelihood = decoder->symbols[n].likelihood[i];
            for (int s = 0; s < decoder->model.state_count && likelihood > 0; s++) {
                const struct text_state *state = &decoder->model.states[s];
                earlier[s] += prior(decoder, n, s, i) * likelihood * beta[state->next[i]];
            }
        }
        normalise(earlier, MIN_FUTURE);
        memcpy(beta, earlier, sizeof earlier);
    }
}

struct posterior {
    float probability[CASE_COUNT][CCIR_CODES]; /* of the oldest symbol, given all symbols */
    float alpha[STATES];                       /* after that symbol, given only the past */
    int in_case, index;                        /* the likeliest */
};

static void forward(const struct case_decoder *decoder, struct posterior *posterior)
{
    float beta[STATES], sum = 0;
    backward(decoder, beta);
    *posterior = (struct posterior){0};
    for (int s = 0; s < decoder->model.state_count; s++) {
        const struct text_state *state = &decoder->model.states[s];
        for (int i = 0; i < CCIR_CODES && decoder->alpha[s] > 0; i++) {
            float probability =
                decoder->alpha[s] * prior(decoder, 0, s, i) * decoder->symbols[0].likelihood[i];
            posterior->alpha[state->next[i]] += probability;
            probability *= beta[state->next[i]];
            posterior->probability[state->in_case][i] += probability;
            sum += probability;
        }
    }
    for (int in_case = 0; in_case < decoder->model.case_count; in_case++)
        for (int i = 0; i < CCIR_CODES; i++)
            posterior->probability[in_case][i] /= sum;
    normalise(posterior->alpha, 1e-12f);
    rule_out_cases(&decoder->model, posterior->alpha);
}

/* Keeps the probability of each case, but gives a common letter no advantage over a rare one. */
static void remove_letter_priors(const struct case_decoder *decoder, struct posterior *posterior)
{
    for (int in_case = 0; in_case < decoder->model.case_count; in_case++) {
        float *probability = posterior->probability[in_case], before = 0, after = 1e-30f;
        for (int i = 0; i < CCIR_LETTERS && in_case != CASE_FIGURES; i++) {
            before += probability[i];
            after += probability[i] /= decoder->model.letter_frequency[i];
        }
        for (int i = 0; i < CCIR_LETTERS && in_case != CASE_FIGURES; i++)
            probability[i] *= before / after;
    }
}

static void find_likeliest(const struct case_decoder *decoder, struct posterior *posterior)
{
    for (int in_case = 0; in_case < decoder->model.case_count; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            if (posterior->probability[in_case][i] >
                posterior->probability[posterior->in_case][posterior->index]) {
                posterior->in_case = in_case;
                posterior->index = i;
            }
        }
    }
}

static bool is_idle(const struct soft_symbol *symbol)
{
    float idle = MAX(symbol->likelihood[CCIR_RQ_INDEX], symbol->likelihood[CCIR_ALPHA_INDEX]);
    for (int i = 0; i < CCIR_ALPHA_INDEX; i++)
        if (symbol->likelihood[i] >= idle)
            return false;
    return true;
}

/* Whether later symbols might settle the case, and so change the oldest character. */
static bool worth_waiting(const struct case_decoder *decoder, const struct posterior *posterior)
{
    uint32_t character = decoder->model.characters[posterior->in_case][posterior->index];
    float same = 0, all = 0;
    for (int in_case = 0; in_case < decoder->model.case_count; in_case++) {
        float probability = posterior->probability[in_case][posterior->index];
        same += decoder->model.characters[in_case][posterior->index] == character ? probability : 0;
        all += probability;
    }
    return same < CASE_KNOWN * all && decoder->count < CASE_LOOKAHEAD &&
           !is_idle(&decoder->symbols[decoder->count - 1]);
}

static struct sitor_char decide(const struct case_decoder *decoder,
                                const struct posterior *posterior)
{
    const struct text_model *model = &decoder->model;
    struct sitor_char decoded = {
        .character = model->characters[posterior->in_case][posterior->index],
        .context = model->states[model->states[CONTEXT_TEXT].next[posterior->index]].context,
        .bit = decoder->symbols[0].bit,
    };
    decoded.likeliest = decoded.character;
    float risk = 0;
    for (int in_case = 0; in_case < model->case_count; in_case++) {
        for (int i = 0; i < CCIR_CODES; i++) {
            uint32_t other = model->characters[in_case][i];
            float probability = other == decoded.character ? 0 : posterior->probability[in_case][i];
            decoded.doubt += probability;
            risk += sitor_is_digit(other) || sitor_is_digit(decoded.character)
                        ? FIGURE_WEIGHT * probability
                        : probability;
        }
    }
    if (risk > MAX_DOUBT || decoder->symbols[0].cut)
        decoded.character = '*';
    return decoded;
}

uint32_t sitor_sure_digit(const struct sitor_char *decoded)
{
    double sure = decoded->character == '*' ? 0 : -2 * log10(decoded->doubt + 1e-9);
    return '0' + (uint32_t)CLAMP(sure, 0, 9);
}

bool case_decoder_read(struct case_decoder *decoder, bool flush, struct sitor_char *decoded)
{
    if (decoder->count <= (flush ? 0 : MIN_WAIT))
        return false;
    struct posterior posterior;
    forward(decoder, &posterior);
    remove_letter_priors(decoder, &posterior);
    find_likeliest(decoder, &posterior);
    if (!flush && worth_waiting(decoder, &posterior))
        return false;
    *decoded = decide(decoder, &posterior);
    memcpy(decoder->alpha, posterior.alpha, sizeof decoder->alpha);
    memmove(decoder->symbols, decoder->symbols + 1, --decoder->count * sizeof *decoder->symbols);
    memmove(decoder->repeats, decoder->repeats + 1, decoder->count * sizeof *decoder->repeats);
    return true;
}
