#include "combine/variants.h"

#include "base/util.h"
#include "sitor/text_model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SETS = 1 << PROFILE_MAX_COPIES, MAX_RATIOS = 1 << 20 };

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

static const double REWRITTEN = 0.25;  /* the share of goes_on that counts for a column alone */
static const double NEGLIGIBLE = 1e-5; /* the probability of a hypothesis */
static const float DIGIT_SHARE = 0.9f; /* of the prior, in a column that seems to hold a digit */

/* A division is named by its set that holds the first copy; the whole set is "one message". */
struct analysis {
    const struct profile *profile;
    const enum field *fields;
    float priors[FIELDS][VALUES];
    float *ratios; /* for each division and column: "they differ" against "they are the same" */
    double weights[SETS];        /* the probability of each division */
    float changes[SETS][FIELDS]; /* those of VARIANTS, averaged by how well each fits */
    double sums[SETS];
    double products[SETS], totals[SETS]; /* of the sets in use, in rising order */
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

/* For every set within `all`: the likelihood of one column, if its copies have one value there. */
static void sum_sets(struct analysis *analysis, size_t j, unsigned all)
{
    const struct column *column = &analysis->profile->columns[j];
    double *products = analysis->products, *totals = analysis->totals;
    size_t sets = (size_t)1 << __builtin_popcount(all);
    memset(totals, 0, sets * sizeof *totals);
    for (int i = 0; i < VALUES; i++) {
        totals[0] += products[0] = analysis->priors[analysis->fields[j]][i];
        for (size_t k = 0, done = 1; done < sets; k++) {
            if (!(all >> k & 1))
                continue;
            double likelihood = column->costs[k] ? segment_likelihood(column->costs[k][i]) : 1;
#pragma omp simd
            for (size_t n = 0; n < done; n++)
                totals[done + n] += products[done + n] = products[n] * likelihood;
            done *= 2;
        }
    }
    for (unsigned n = 0, set = 0; n < sets; n++, set = (set - all) & all)
        analysis->sums[set] = totals[n];
}

static float *ratios_of(const struct analysis *analysis, unsigned side)
{
    return analysis->ratios + side / 2 * analysis->profile->length;
}

/* Steps through the sets within `all` that hold the first copy, downwards. Ends with 0. */
static unsigned next_side(unsigned side, unsigned all)
{
    return side == 1 ? 0 : ((side - 2) & all) | 1;
}

/* The logarithm of the Bayes factor, by the forward algorithm over "same" and "different". */
static double log_bayes_factor(const struct analysis *analysis, unsigned side,
                               const struct variant *variant)
{
    const float *ratios = ratios_of(analysis, side);
    double same = 1, differed = 0, logarithm = 0;
    for (size_t j = 0; j < analysis->profile->length; j++) {
        double begins = variant->changes[analysis->fields[j]];
        double goes_on = MAX(begins, variant->goes_on);
        double change = same * begins + differed * goes_on;
        same = same * (1 - begins) + differed * (1 - goes_on);
        differed = change * ratios[j];
        double sum = same + differed;
        if (sum > 1e100 || sum < 1e-100) {
            logarithm += log(sum);
            same /= sum;
            differed /= sum;
        }
    }
    return logarithm + log(same + differed);
}

/*
 * The odds of a division against one message, as a logarithm. Also sets its changes. The prior of
 * the sets' sizes is that of a Chinese restaurant process.
 */
static double log_odds(struct analysis *analysis, unsigned side, unsigned all)
{
    double terms[COUNT(VARIANTS)], highest = -INFINITY, sum = 0;
    for (size_t i = 0; i < COUNT(VARIANTS); i++) {
        terms[i] = log(VARIANTS[i].odds) + log_bayes_factor(analysis, side, &VARIANTS[i]);
        highest = MAX(highest, terms[i]);
    }
    for (size_t i = 0; i < COUNT(VARIANTS); i++)
        sum += terms[i] = exp(terms[i] - highest);
    for (enum field field = 0; field < FIELDS; field++) {
        double change = 0;
        for (size_t i = 0; i < COUNT(VARIANTS); i++)
            change +=
                terms[i] / sum * MAX(VARIANTS[i].changes[field], VARIANTS[i].goes_on * REWRITTEN);
        analysis->changes[side][field] = (float)change;
    }
    int size = __builtin_popcount(side), count = __builtin_popcount(all);
    return highest + log(sum * tgamma(size) * tgamma(count - size) / tgamma(count));
}

/* Gives each division its probability, and returns the likeliest. */
static unsigned weigh(struct analysis *analysis, unsigned all)
{
    for (size_t j = 0; j < analysis->profile->length; j++) {
        sum_sets(analysis, j, all);
        for (unsigned side = all; (side = next_side(side, all));)
            ratios_of(analysis, side)[j] = (float)MIN(
                analysis->sums[side] * analysis->sums[all ^ side] / analysis->sums[all], 1e30);
    }
    double *weights = analysis->weights, sum = 0;
    unsigned best = all;
    for (unsigned side = all; side; side = next_side(side, all)) {
        weights[side] = side == all ? 0 : log_odds(analysis, side, all);
        best = weights[side] > weights[best] ? side : best;
    }
    double highest = weights[best];
    for (unsigned side = all; side; side = next_side(side, all))
        sum += weights[side] = exp(weights[side] - highest);
    for (unsigned side = all; side; side = next_side(side, all))
        weights[side] /= sum;
    return best;
}

/* Adds what a set says of a column, and replaces the column's prior by a flat one. */
static void add_set(const struct analysis *analysis, size_t j, unsigned set, double weight,
                    float posterior[VALUES])
{
    const float *prior = analysis->priors[analysis->fields[j]];
    float own[VALUES];
    column_posterior(&analysis->profile->columns[j], set, prior, own);
    for (int i = 0; i < VALUES; i++)
        posterior[i] += (float)weight * own[i] * analysis->priors[FIELD_OTHER][i] / prior[i];
}

/*
 * Where the two messages of a division differ, only one set counts: the one that shares more copies
 * with `best`. Elsewhere all copies count.
 */
static void average(const struct analysis *analysis, unsigned all, unsigned best, double share,
                    float (*posteriors)[VALUES])
{
    for (size_t j = 0; j < analysis->profile->length; j++) {
        double same = share * analysis->weights[all];
        for (unsigned side = all; (side = next_side(side, all));) {
            double weight = share * analysis->weights[side];
            if (side == best || weight < NEGLIGIBLE)
                continue;
            double change = analysis->changes[side][analysis->fields[j]];
            double odds = change / (1 - change) * ratios_of(analysis, side)[j];
            bool is_nearer = __builtin_popcount(best & side) >= __builtin_popcount(best & ~side);
            add_set(analysis, j, is_nearer ? side : all ^ side, weight * odds / (1 + odds),
                    posteriors[j]);
            same += weight / (1 + odds);
        }
        add_set(analysis, j, all, same, posteriors[j]);
    }
}

/*
 * If the likeliest division has two sets, its probability goes to the first copy's set alone. That
 * set may hold two messages again, so it is divided until it stays whole.
 */
static unsigned resolve(struct analysis *analysis, float (*posteriors)[VALUES])
{
    double share = 1;
    memset(posteriors, 0, analysis->profile->length * sizeof *posteriors);
    for (unsigned all = (1U << analysis->profile->count) - 1;;) {
        unsigned best = weigh(analysis, all);
        average(analysis, all, best, share, posteriors);
        if (best == all)
            return best;
        share *= analysis->weights[best];
        all = best;
    }
}

unsigned variants_resolve(const struct profile *profile, const enum field *fields,
                          float (*posteriors)[VALUES])
{
    struct analysis *analysis = malloc(sizeof *analysis);
    float *ratios = calloc(profile->length << (profile->count - 1), sizeof *ratios);
    unsigned set = 0;
    if (analysis && ratios) {
        analysis->profile = profile;
        analysis->fields = fields;
        analysis->ratios = ratios;
        set_priors(analysis);
        set = resolve(analysis, posteriors);
    }
    free(analysis);
    free(ratios);
    return set;
}
