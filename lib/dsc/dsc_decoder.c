#include "dsc/dsc_decoder.h"

#include "dsc/layout.h"

#include <math.h>
#include <string.h>

const uint8_t dsc_formats[DSC_FORMATS] = {DSC_AREA,      DSC_ALERT,      DSC_GROUP,
                                          DSC_ALL_SHIPS, DSC_INDIVIDUAL, DSC_AUTOMATIC};

/*
 * Probabilities. All are chosen values, as are the priors below; tests/bench/dsc-calls checks that
 * they let no wrong call pass as sure.
 */
static const double MAX_DOUBT = 3e-4;  /* in a call, or a symbol, that is given as sure */
static const double UNEXPECTED = 1e-6; /* of each symbol that is not allowed at its position */
static const double MIN_ALERT = 0.2;   /* of distress or urgency, for a damaged call to alert */

/*
 * The prior of an error that the likelihoods do not show, such as two copies that are wrong alike.
 * If the ECC was needed to fill a lost symbol, only an impossible value can reveal such an error.
 */
static const double HIDDEN_ERROR = 3e-5, HIDDEN_ERROR_IF_IMPOSSIBLE = 1e-2;

/* The kinds of symbol in a pattern. The last kind repeats until the end of sequence. */
enum { DIGITS = 'd', CATEGORY = 'k', COMMAND = 'c', ANYTHING = '.', END = 'e' };

enum { MMSI_SYMBOLS = 5 };

struct hypothesis {
    int format, count;
};

/* The joint probability of each format and length with the received bits, ignoring the ECC. */
struct hypotheses {
    double probability[DSC_FORMATS][DSC_MAX_SYMBOLS + 1], total;
};

static const char *pattern_of(int format)
{
    return format == DSC_ALERT       ? "Fdddddcddddd."
           : format == DSC_ALL_SHIPS ? "Fkdddddc."
                                     : "Fdddddkdddddc.";
}

static double length_prior(struct hypothesis hypothesis)
{
    enum { RELAY_MORE = 7 }; /* a distress relay or acknowledgement names the casualty */
    int usual = hypothesis.format == DSC_ALERT || hypothesis.format == DSC_ALL_SHIPS ? 16 : 21;
    if (hypothesis.count <= (int)strlen(pattern_of(hypothesis.format)))
        return 0;
    int more = hypothesis.count - usual;
    return more == 0 ? 0.8 : more == RELAY_MORE ? 0.15 : 0.002;
}

static double symbol_prior(char kind, int symbol)
{
    bool digits = symbol < DSC_FIRST_COMMAND;
    if (kind == END || dsc_is_eos((unsigned)symbol))
        return kind == END && dsc_is_eos((unsigned)symbol) ? 1.0 / 3 : 0;
    if (kind == DIGITS)
        return digits ? 0.01 : UNEXPECTED;
    if (kind == ANYTHING)
        return digits ? 0.006 : symbol == DSC_NO_INFORMATION ? 0.3 : 0.004;
    if (digits)
        return UNEXPECTED;
    if (kind == COMMAND)
        return 0.04;
    return symbol == DSC_SAFETY || symbol == DSC_ROUTINE     ? 0.45
           : symbol == DSC_URGENCY || symbol == DSC_DISTRESS ? 0.045
                                                             : 0.0005;
}

static int first_slot(int index)
{
    return DSC_FIRST_SLOT + 2 * (index + 1);
}

static double both_copies(const struct dsc_likelihoods *heard, int index, int symbol)
{
    int slot = first_slot(index);
    return (double)heard->likelihood[slot][symbol] *
           heard->likelihood[slot + DSC_REPEAT_SLOTS][symbol];
}

/* Likelihood times prior of each symbol at an index after the format. Returns their sum. */
static double symbol_weights(const struct dsc_likelihoods *heard, struct hypothesis hypothesis,
                             int index, double weights[DSC_SYMBOLS])
{
    const char *pattern = pattern_of(hypothesis.format);
    bool is_end = index == hypothesis.count - 1, is_ecc = index == hypothesis.count;
    char kind = (char)(is_end ? END : pattern[MIN((size_t)index, strlen(pattern) - 1)]);
    double sum = 0;
    for (int symbol = 0; symbol < DSC_SYMBOLS; symbol++) {
        double weight = both_copies(heard, index, symbol) *
                        (is_ecc ? 1.0 / DSC_SYMBOLS : symbol_prior(kind, symbol));
        if (is_end)
            weight *= (double)heard->likelihood[first_slot(index + 2)][symbol] *
                      heard->likelihood[first_slot(index + 3)][symbol];
        sum += weights[symbol] = weight;
    }
    return sum;
}

static struct hypotheses score_hypotheses(const struct dsc_likelihoods *heard)
{
    struct hypotheses hypotheses = {0};
    double weights[DSC_SYMBOLS];
    for (int f = 0; f < DSC_FORMATS; f++) {
        int format = dsc_formats[f];
        double fields = both_copies(heard, -1, format) * both_copies(heard, 0, format);
        for (int count = 2; count <= DSC_MAX_SYMBOLS; count++) {
            struct hypothesis hypothesis = {format, count}, longer = {format, count + 1};
            double ending = symbol_weights(heard, hypothesis, count - 1, weights) *
                            symbol_weights(heard, hypothesis, count, weights);
            hypotheses.probability[f][count] =
                fields * ending * length_prior(hypothesis) / DSC_FORMATS;
            hypotheses.total += hypotheses.probability[f][count];
            fields *= symbol_weights(heard, longer, count - 1, weights);
        }
    }
    return hypotheses;
}

static double format_probability(const struct hypotheses *hypotheses, int f, int max_slots)
{
    double sum = 0;
    for (int count = 0; count <= DSC_MAX_SYMBOLS && dsc_slots(count) <= max_slots; count++)
        sum += hypotheses->probability[f][count];
    return sum / hypotheses->total;
}

bool dsc_has_ended(const struct dsc_likelihoods *heard, int slots)
{
    struct hypotheses hypotheses = score_hypotheses(heard);
    double ended = 0;
    for (int f = 0; f < DSC_FORMATS; f++)
        ended += format_probability(&hypotheses, f, slots);
    return ended > 1 - MAX_DOUBT;
}

/* The posterior of each symbol at each index, without the ECC. */
struct posteriors {
    double probability[DSC_MAX_SYMBOLS + 1][DSC_SYMBOLS];
};

static void compute_posteriors(const struct dsc_likelihoods *heard, struct hypothesis hypothesis,
                               struct posteriors *posteriors)
{
    for (int index = 1; index <= hypothesis.count; index++) {
        double sum = symbol_weights(heard, hypothesis, index, posteriors->probability[index]);
        for (int symbol = 0; symbol < DSC_SYMBOLS; symbol++)
            posteriors->probability[index][symbol] /= sum;
    }
}

/* The Viterbi path and the forward sum over the syndrome trellis. Returns the path's posterior. */
static double read_checked(const struct posteriors *posteriors, struct hypothesis hypothesis,
                           struct dsc_call *call)
{
    struct column {
        double best[DSC_SYMBOLS], sum[DSC_SYMBOLS];
    } now = {0};
    uint8_t came_by[DSC_MAX_SYMBOLS + 1][DSC_SYMBOLS] = {0};
    now.best[hypothesis.format] = now.sum[hypothesis.format] = 1;
    for (int index = 1; index <= hypothesis.count; index++) {
        struct column next = {0};
        for (int check = 0; check < DSC_SYMBOLS; check++) {
            for (int symbol = 0; symbol < DSC_SYMBOLS; symbol++) {
                double probability = posteriors->probability[index][symbol];
                next.sum[check] += now.sum[check ^ symbol] * probability;
                if (now.best[check ^ symbol] * probability > next.best[check]) {
                    next.best[check] = now.best[check ^ symbol] * probability;
                    came_by[index][check] = (uint8_t)symbol;
                }
            }
        }
        now = next;
    }
    int check = call->ecc = came_by[hypothesis.count][0];
    for (int index = hypothesis.count - 1; index > 0; index--)
        check ^= call->symbols[index] = came_by[index][check];
    struct dsc_layout fields;
    dsc_layout_read(&fields, call);
    double hidden = fields.possible ? HIDDEN_ERROR : HIDDEN_ERROR_IF_IMPOSSIBLE;
    return now.best[0] / (now.sum[0] + hidden / DSC_SYMBOLS);
}

/* Decides each symbol without the ECC. Without a sure format, no symbol has a sure meaning. */
static void read_damaged(const struct posteriors *posteriors, bool sure_format,
                         struct dsc_call *call)
{
    call->damaged = true;
    call->doubtful[0] = !sure_format;
    for (int index = 1; index < call->count; index++) {
        const double *probability = posteriors->probability[index];
        uint8_t best = 0;
        for (int symbol = 1; symbol < DSC_SYMBOLS; symbol++)
            if (probability[symbol] > probability[best])
                best = (uint8_t)symbol;
        call->symbols[index] = best;
        call->doubtful[index] = !sure_format || probability[best] < 1 - MAX_DOUBT;
    }
}

static int category_index(int format)
{
    return (int)strcspn(pattern_of(format), (const char[]){CATEGORY, 0});
}

static uint8_t alert_if_sure(const struct dsc_call *call)
{
    int format = call->symbols[0];
    uint8_t category = format == DSC_ALERT ? DSC_DISTRESS : call->symbols[category_index(format)];
    return category == DSC_DISTRESS || category == DSC_URGENCY ? category : 0;
}

static uint8_t alert_if_damaged(const struct dsc_likelihoods *heard,
                                const struct hypotheses *hypotheses)
{
    double distress = 0, urgency = 0, weights[DSC_SYMBOLS];
    for (int f = 0; f < DSC_FORMATS; f++) {
        struct hypothesis hypothesis = {dsc_formats[f], DSC_MAX_SYMBOLS};
        double probability = format_probability(hypotheses, f, DSC_MAX_SLOTS);
        if (hypothesis.format == DSC_ALERT) {
            distress += probability;
        } else {
            double sum =
                symbol_weights(heard, hypothesis, category_index(hypothesis.format), weights);
            distress += probability * weights[DSC_DISTRESS] / sum;
            urgency += probability * weights[DSC_URGENCY] / sum;
        }
    }
    if (distress + urgency < MIN_ALERT)
        return 0;
    return distress >= urgency ? DSC_DISTRESS : DSC_URGENCY;
}

/* The first telecommand shows a distress call even if the category was lost. */
static bool names_casualty(const struct dsc_call *call)
{
    int index = category_index(call->symbols[0]) + 1 + MMSI_SYMBOLS;
    return index < call->count && !call->doubtful[index] && dsc_has_casualty(call->symbols[index]);
}

double dsc_decode(const struct dsc_likelihoods *heard, struct dsc_call *call)
{
    struct hypotheses hypotheses = score_hypotheses(heard);
    int format = 0, count = 16;
    for (int f = 0; f < DSC_FORMATS; f++) {
        for (int n = 0; n <= DSC_MAX_SYMBOLS; n++) {
            if (hypotheses.probability[f][n] > hypotheses.probability[format][count]) {
                format = f;
                count = n;
            }
        }
    }
    struct hypothesis hypothesis = {dsc_formats[format], count};
    struct posteriors posteriors;
    compute_posteriors(heard, hypothesis, &posteriors);
    *call = (struct dsc_call){.count = count, .symbols = {dsc_formats[format]}};
    double probability = read_checked(&posteriors, hypothesis, call) *
                         hypotheses.probability[format][count] / hypotheses.total;
    if (probability > 1 - MAX_DOUBT) {
        call->alert_category = alert_if_sure(call);
    } else {
        read_damaged(&posteriors,
                     format_probability(&hypotheses, format, DSC_MAX_SLOTS) > 1 - MAX_DOUBT, call);
        call->alert_category =
            names_casualty(call) ? DSC_DISTRESS : alert_if_damaged(heard, &hypotheses);
    }
    return log(hypotheses.total);
}
