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
    decoder->oldest = decoder->count = 0;
    text_model_build(&decoder->model, russian);
    case_decoder_reset(decoder);
}

void case_decoder_reset(struct case_decoder *decoder)
{
    for (int s = 0; s < STATES; s++)
        decoder->alpha[s] = decoder->model.states[s].initial;
    decoder->last[0] = decoder->last[1] = decoder->last[2] = -1;
}

static const struct pruned_symbol *symbol_at(const struct case_decoder *decoder, int place)
{
    return &decoder->symbols[(decoder->oldest + place) % CASE_LOOKAHEAD];
}

/*
 * A pattern such as QQQQ or RYRY gets a flat prior. Otherwise its evidence for one case would grow
 * with its length, and outweigh even a clean signal.
 */
static float prior(const struct pruned_symbol *symbol, const struct text_state *state, int index)
{
    return index == symbol->repeat ? 1.0f / CCIR_CODES : state->prior[index];
}

static void add_code(const struct text_model *model, struct pruned_symbol *symbol,
                     struct candidate_code code)
{
    symbol->codes[symbol->count++] = code;
    for (int s = 0; s < model->state_count; s++) {
        const struct text_state *state = &model->states[s];
        symbol->transitions[state->next[code.index]][s] +=
            prior(symbol, state, code.index) * code.likelihood;
    }
}

void case_decoder_add(struct case_decoder *decoder, const struct soft_symbol *symbol)
{
    int best = soft_symbol_likeliest(symbol), *last = decoder->last;
    const float *likelihood = symbol->likelihood;
    float idle = MAX(likelihood[CCIR_RQ_INDEX], likelihood[CCIR_ALPHA_INDEX]);
    struct pruned_symbol *pruned =
        &decoder->symbols[(decoder->oldest + decoder->count++) % CASE_LOOKAHEAD];
    *pruned = (struct pruned_symbol){
        .bit = symbol->bit,
        .cut = symbol->cut,
        .idle = true,
        .repeat = best < CCIR_LETTERS && best == last[1] && last[0] == last[2] ? best : -1,
    };
    for (int i = 0; i < CCIR_CODES; i++) {
        if (likelihood[i] < NEGLIGIBLE * likelihood[best])
            continue;
        add_code(&decoder->model, pruned, (struct candidate_code){i, likelihood[i]});
        pruned->idle &= i >= CCIR_ALPHA_INDEX || likelihood[i] < idle;
    }
    last[2] = last[1];
    last[1] = last[0];
    last[0] = best;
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
        const struct pruned_symbol *symbol = symbol_at(decoder, n);
        for (int next = 0; next < decoder->model.state_count; next++)
#pragma GCC unroll 7
            for (int s = 0; s < STATES; s++)
                earlier[s] += symbol->transitions[next][s] * beta[next];
        normalise(earlier, MIN_FUTURE);
        memcpy(beta, earlier, sizeof earlier);
    }
}

struct posterior {
    const struct pruned_symbol *symbol;        /* the oldest */
    float probability[CASE_COUNT][CCIR_CODES]; /* of each of its codes, given all symbols */
    float alpha[STATES];                       /* after that symbol, given only the past */
    int in_case, code;                         /* the likeliest */
};

static uint32_t character_of(const struct text_model *model, const struct posterior *posterior,
                             int in_case, int code)
{
    return model->characters[in_case][posterior->symbol->codes[code].index];
}

static void forward(const struct case_decoder *decoder, struct posterior *posterior)
{
    const struct pruned_symbol *symbol = symbol_at(decoder, 0);
    float beta[STATES], sum = 0;
    backward(decoder, beta);
    *posterior = (struct posterior){.symbol = symbol};
    for (int s = 0; s < decoder->model.state_count; s++) {
        const struct text_state *state = &decoder->model.states[s];
        float alpha = decoder->alpha[s], *probability = posterior->probability[state->in_case];
        if (alpha == 0)
            continue;
        for (int next = 0; next < decoder->model.state_count; next++)
            posterior->alpha[next] += alpha * symbol->transitions[next][s];
        for (int c = 0; c < symbol->count; c++) {
            int index = symbol->codes[c].index;
            probability[c] += alpha * prior(symbol, state, index) * beta[state->next[index]];
        }
    }
    for (int next = 0; next < decoder->model.state_count; next++)
        sum += posterior->alpha[next] * beta[next];
    for (int in_case = 0; in_case < decoder->model.case_count; in_case++)
        for (int c = 0; c < symbol->count; c++)
            posterior->probability[in_case][c] *= symbol->codes[c].likelihood / sum;
    normalise(posterior->alpha, 1e-12f);
    rule_out_cases(&decoder->model, posterior->alpha);
}

/* Keeps the probability of each case, but gives a common letter no advantage over a rare one. */
static void remove_letter_priors(const struct text_model *model, struct posterior *posterior)
{
    const struct pruned_symbol *symbol = posterior->symbol;
    int letters = symbol->count;
    while (letters > 0 && symbol->codes[letters - 1].index >= CCIR_LETTERS)
        letters--;
    for (int in_case = 0; in_case < model->case_count; in_case++) {
        if (in_case == CASE_FIGURES)
            continue;
        float *probability = posterior->probability[in_case], before = 0, after = 1e-30f;
        for (int c = 0; c < letters; c++) {
            before += probability[c];
            after += probability[c] /= model->letter_frequency[symbol->codes[c].index];
        }
        for (int c = 0; c < letters; c++)
            probability[c] *= before / after;
    }
}

static void find_likeliest(const struct text_model *model, struct posterior *posterior)
{
    float highest = 0;
    for (int in_case = 0; in_case < model->case_count; in_case++) {
        for (int c = 0; c < posterior->symbol->count; c++) {
            if (posterior->probability[in_case][c] > highest) {
                highest = posterior->probability[in_case][c];
                posterior->in_case = in_case;
                posterior->code = c;
            }
        }
    }
}

/* Whether later symbols might settle the case, and so change the oldest character. */
static bool worth_waiting(const struct case_decoder *decoder, const struct posterior *posterior)
{
    const struct text_model *model = &decoder->model;
    uint32_t character = character_of(model, posterior, posterior->in_case, posterior->code);
    float same = 0, all = 0;
    for (int in_case = 0; in_case < model->case_count; in_case++) {
        float probability = posterior->probability[in_case][posterior->code];
        if (character_of(model, posterior, in_case, posterior->code) == character)
            same += probability;
        all += probability;
    }
    return same < CASE_KNOWN * all && decoder->count < CASE_LOOKAHEAD &&
           !symbol_at(decoder, decoder->count - 1)->idle;
}

static struct sitor_char decide(const struct text_model *model, const struct posterior *posterior)
{
    const struct pruned_symbol *symbol = posterior->symbol;
    int index = symbol->codes[posterior->code].index;
    struct sitor_char decoded = {
        .character = model->characters[posterior->in_case][index],
        .context = model->states[model->states[CONTEXT_TEXT].next[index]].context,
        .bit = symbol->bit,
    };
    decoded.likeliest = decoded.character;
    float risk = 0;
    for (int in_case = 0; in_case < model->case_count; in_case++) {
        for (int c = 0; c < symbol->count; c++) {
            uint32_t other = character_of(model, posterior, in_case, c);
            float probability = other == decoded.character ? 0 : posterior->probability[in_case][c];
            decoded.doubt += probability;
            risk += sitor_is_digit(other) || sitor_is_digit(decoded.character)
                        ? FIGURE_WEIGHT * probability
                        : probability;
        }
    }
    if (risk > MAX_DOUBT || symbol->cut)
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
    remove_letter_priors(&decoder->model, &posterior);
    find_likeliest(&decoder->model, &posterior);
    if (!flush && worth_waiting(decoder, &posterior))
        return false;
    *decoded = decide(&decoder->model, &posterior);
    memcpy(decoder->alpha, posterior.alpha, sizeof decoder->alpha);
    decoder->oldest = (decoder->oldest + 1) % CASE_LOOKAHEAD;
    decoder->count--;
    return true;
}
