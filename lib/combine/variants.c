#include "combine/variants.h"

#include "base/util.h"
#include "sitor/text_model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SETS = 1 << PROFILE_MAX_COPIES, MAX_RATIOS = 1 << 21 };

/* One way in which two messages can be similar. */
struct variant {
    double odds;            /* against one message, for two copies */
    double changes[FIELDS]; /* the probability that a column differs */
    double goes_on;         /* the same, after a column that differs */
};

/* The probabilities are chosen, and checked by the twins scene of tests/channel/traffic. */
static const struct variant VARIANTS[] = {
    {0.06, {0.05, 0.02, 0.2, 0.95, 0.08, 0.001}, 0},    /* the next from the same template */
    {0.03, {0.05, 0.05, 0.3, 0.95, 0.15, 0.005}, 0.75}, /* the same with other words too */
    {0.02, {0.9, 0.1, 0.9, 0.9, 0.002, 0.001}, 0},      /* the same text from another station */
    {0.01, {0, 0, 0, 0, 0.04, 0.002}, 0.3},             /* a correction under the same identity */
};
enum { KINDS = COUNT(VARIANTS) };

static const double NEGLIGIBLE = 1e-5; /* the probability of a hypothesis */
static const float DIGIT_SHARE = 0.9f; /* of the prior, in a column that seems to hold a digit */

/* A division is named by its set that holds the first copy; the whole set is "one message". */
struct analysis {
    const struct profile *profile;
    const enum field *fields;
    float priors[FIELDS][VALUES];
    float *ratios; /* for each division and column: "they differ" against "they are the same" */
    double (*forward)[2];
    double weights[SETS / 2][KINDS];
    double products[SETS], sums[SETS];
};

int variants_max_copies(size_t length)
{
    int count = PROFILE_MAX_COPIES;
    while (length << (count - 1) > MAX_RATIOS)
        count--;
    return count;
}

static void set_priors(struct analysis *analysis)
{
    for (enum field field = 0; field < FIELDS; field++) {
        float share = field >= FIELD_TENS && field <= FIELD_DIGIT ? DIGIT_SHARE : 0;
        for (int i = 0; i < NOTHING; i++) {
            bool is_digit = sitor_is_digit(ccir_character(ccir_codes[i], CASE_FIGURES, false));
            analysis->priors[field][i] =
                (1 - PRIOR_NOTHING) * ((1 - share) / NOTHING + (is_digit ? share / 10 : 0));
        }
        analysis->priors[field][NOTHING] = PRIOR_NOTHING;
    }
}

/* For every set of copies: the likelihood of one column, if they all have the same value there. */
static void sum_sets(struct analysis *analysis, size_t j)
{
    const struct profile *profile = analysis->profile;
    double *products = analysis->products;
    memset(analysis->sums, 0, sizeof *analysis->sums << profile->count);
    for (int i = 0; i < VALUES; i++) {
        products[0] = analysis->priors[analysis->fields[j]][i];
        for (int k = 0; k < profile->count; k++) {
            const uint8_t *costs = profile->columns[j].costs[k];
            double likelihood = costs ? segment_likelihood(costs[i]) : 1;
            for (unsigned set = 0; set < 1U << k; set++)
                products[set + (1U << k)] = products[set] * likelihood;
        }
        for (unsigned set = 0; set < 1U << profile->count; set++)
            analysis->sums[set] += products[set];
    }
}

static float *ratios_of(const struct analysis *analysis, unsigned side)
{
    return analysis->ratios + side / 2 * analysis->profile->length;
}

/* Steps through the sets within `all` that hold the first copy, except all itself. Ends with 0. */
static unsigned next_side(unsigned side, unsigned all)
{
    return side == 1 ? 0 : ((side - 2) & all) | 1;
}

static double change_probability(const struct analysis *analysis, const struct variant *variant,
                                 size_t j, bool after_change)
{
    return MAX(variant->changes[analysis->fields[j]], after_change ? variant->goes_on : 0);
}

/* The forward pass over "same" and "different". Returns the logarithm of the Bayes factor. */
static double forward(struct analysis *analysis, unsigned side, const struct variant *variant)
{
    const float *ratios = ratios_of(analysis, side);
    double differed = 0, factor = 1, logarithm = 0;
    for (size_t j = 0; j < analysis->profile->length; j++) {
        double change = (1 - differed) * change_probability(analysis, variant, j, false) +
                        differed * change_probability(analysis, variant, j, true);
        double sum = 1 - change + change * ratios[j];
        analysis->forward[j][0] = (1 - change) / sum;
        analysis->forward[j][1] = differed = change * ratios[j] / sum;
        factor *= sum;
        if (factor > 1e100 || factor < 1e-100) {
            logarithm += log(factor);
            factor = 1;
        }
    }
    return logarithm + log(factor);
}

/* The prior of a division's sizes, as in a Chinese restaurant process. */
static double log_size_prior(unsigned side, unsigned all)
{
    int size = __builtin_popcount(side), count = __builtin_popcount(all);
    return log(tgamma(size) * tgamma(count - size) / tgamma(count));
}

/* Gives each hypothesis its probability, and returns the first copy's set in the likeliest. */
static unsigned weigh(struct analysis *analysis, unsigned all)
{
    for (size_t j = 0; j < analysis->profile->length; j++) {
        sum_sets(analysis, j);
        for (unsigned side = all; (side = next_side(side, all));)
            ratios_of(analysis, side)[j] = (float)MIN(
                analysis->sums[side] * analysis->sums[all ^ side] / analysis->sums[all], 1e30);
    }
    double highest = 0;
    unsigned best = all;
    for (unsigned side = all; (side = next_side(side, all));) {
        for (int kind = 0; kind < KINDS; kind++) {
            double weight = log(VARIANTS[kind].odds) + log_size_prior(side, all) +
                            forward(analysis, side, &VARIANTS[kind]);
            analysis->weights[side / 2][kind] = weight;
            best = weight > highest ? side : best;
            highest = MAX(highest, weight);
        }
    }
    double sum = exp(-highest);
    for (unsigned side = all; (side = next_side(side, all));)
        for (int kind = 0; kind < KINDS; kind++)
            sum += exp(analysis->weights[side / 2][kind] - highest);
    for (unsigned side = all; (side = next_side(side, all));)
        for (int kind = 0; kind < KINDS; kind++)
            analysis->weights[side / 2][kind] =
                exp(analysis->weights[side / 2][kind] - highest) / sum;
    return best;
}

/*
 * The backward pass for one hypothesis. Where its sets differ, only the set `reported` counts. Adds
 * that part of the result, and takes its weight from the part in which all copies count.
 */
static void add_hypothesis(struct analysis *analysis, unsigned side, int kind, unsigned reported,
                           float (*posteriors)[VALUES], float *agreed)
{
    const struct variant *variant = &VARIANTS[kind];
    double beta = 1; /* of "different", against "same" */
    forward(analysis, side, variant);
    for (size_t j = analysis->profile->length; j-- > 0;) {
        double differs = analysis->forward[j][1] * beta;
        differs *= analysis->weights[side / 2][kind] / (analysis->forward[j][0] + differs);
        float own[VALUES];
        if (differs > NEGLIGIBLE / 10) {
            column_posterior(&analysis->profile->columns[j], reported,
                             analysis->priors[analysis->fields[j]], own);
            for (int i = 0; i < VALUES; i++)
                posteriors[j][i] += (float)differs * own[i];
            agreed[j] -= (float)differs;
        }
        double ahead = ratios_of(analysis, side)[j] * beta;
        double after_change = change_probability(analysis, variant, j, true);
        double after_same = change_probability(analysis, variant, j, false);
        beta = (1 - after_change + after_change * ahead) / (1 - after_same + after_same * ahead);
    }
}

/* Of each hypothesis, the set is reported that shares more copies with the likeliest one. */
static void average(struct analysis *analysis, unsigned all, unsigned best,
                    float (*posteriors)[VALUES], float *agreed)
{
    const struct profile *profile = analysis->profile;
    memset(posteriors, 0, profile->length * sizeof *posteriors);
    for (size_t j = 0; j < profile->length; j++)
        agreed[j] = 1;
    for (unsigned side = all; (side = next_side(side, all));) {
        bool is_nearer = __builtin_popcount(best & side) >= __builtin_popcount(best & ~side);
        for (int kind = 0; kind < KINDS; kind++)
            if (analysis->weights[side / 2][kind] > NEGLIGIBLE)
                add_hypothesis(analysis, side, kind, is_nearer ? side : all ^ side, posteriors,
                               agreed);
    }
    for (size_t j = 0; j < profile->length; j++) {
        const float *prior = analysis->priors[analysis->fields[j]];
        float joint[VALUES];
        column_posterior(&profile->columns[j], all, prior, joint);
        for (int i = 0; i < VALUES; i++)
            posteriors[j][i] = (posteriors[j][i] + MAX(agreed[j], 0) * joint[i]) *
                               analysis->priors[FIELD_OTHER][i] / prior[i];
    }
}

/* With three messages or more, the first copy's set divides again; the other set is then left out.
 */
static unsigned resolve(struct analysis *analysis, float (*posteriors)[VALUES], float *agreed)
{
    unsigned all = (1U << analysis->profile->count) - 1, best = weigh(analysis, all);
    while (best != all) {
        unsigned within = weigh(analysis, best);
        if (within == best) {
            weigh(analysis, all);
            break;
        }
        all = best;
        best = within;
    }
    average(analysis, all, best, posteriors, agreed);
    return best;
}

unsigned variants_resolve(const struct profile *profile, const enum field *fields,
                          float (*posteriors)[VALUES])
{
    struct analysis *analysis = malloc(sizeof *analysis);
    float *ratios = calloc(profile->length << (profile->count - 1), sizeof *ratios);
    double(*probabilities)[2] = calloc(profile->length, sizeof *probabilities);
    float *agreed = calloc(profile->length, sizeof *agreed);
    unsigned set = 0;
    if (analysis && ratios && probabilities && agreed) {
        analysis->profile = profile;
        analysis->fields = fields;
        analysis->ratios = ratios;
        analysis->forward = probabilities;
        set_priors(analysis);
        set = resolve(analysis, posteriors, agreed);
    }
    free(analysis);
    free(ratios);
    free(probabilities);
    free(agreed);
    return set;
}
