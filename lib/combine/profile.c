#include "combine/profile.h"

#include "base/util.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_EDGE = 16 }; /* symbols by which the ends of two whole copies may differ */
enum { MIN_HALF_BAND = 32, SYMBOLS_PER_DRIFT = 24 }; /* phasing adds 4 symbols to 96 */

/*
 * MISMATCH is the probability that a matched symbol differs. The next two are log-likelihood ratios
 * in nats: the least for a whole alignment, and for any part of it. SAME_NOISE is a share of the
 * distance between independent receptions. All are chosen, and checked by tests/bench/joining.
 */
static const float MISMATCH = 0.01f, MIN_SCORE = 20, MIN_PART_SCORE = -16, SAME_NOISE = 0.3f;

static const double NO_DOUBT = 0.01; /* the distance that a doubt of 7 % in one symbol makes */

/* A copy that lacks a column. The cost of each code is that of PRIOR_LOSS. */
#define EIGHT_LOSSES 25, 25, 25, 25, 25, 25, 25, 25
static const uint8_t ABSENT[VALUES] = {EIGHT_LOSSES, EIGHT_LOSSES, EIGHT_LOSSES, EIGHT_LOSSES, 0};

enum step { STEP_NONE, STEP_MATCH, STEP_SYMBOL, STEP_COLUMN }; /* the last two match nothing */

struct distribution {
    float of[VALUES];
    float skip_score;
};

/* Cell (i, j) has used i symbols of the copy and j columns. Row i begins at column first[i]. */
struct lattice {
    size_t rows, length, width;
    struct distribution *symbols, *columns;
    size_t *first;
    uint8_t *steps;
    float *scores; /* of two rows */
    size_t end_i, end_j;
    float score;
};

void column_posterior(const struct column *column, unsigned set, const float prior[VALUES],
                      float posterior[VALUES])
{
    int costs[VALUES] = {0}, least = INT_MAX;
    for (int k = 0; k < PROFILE_MAX_COPIES; k++)
        for (int i = 0; set >> k & 1 && column->costs[k] && i < VALUES; i++)
            costs[i] += column->costs[k][i];
    for (int i = 0; i < VALUES; i++)
        least = MIN(least, costs[i]);
    float sum = 0;
    for (int i = 0; i < VALUES; i++) {
        float flat = i == NOTHING ? PRIOR_NOTHING : (1 - PRIOR_NOTHING) / NOTHING;
        posterior[i] = segment_likelihood(MIN(costs[i] - least, 2 * COST_MAX));
        sum += posterior[i] *= prior ? prior[i] : flat;
    }
    for (int i = 0; i < VALUES; i++)
        posterior[i] /= sum;
}

bool profile_init(struct profile *profile, const struct soft_copy *first)
{
    *profile = (struct profile){
        {first}, 1, calloc(first->length + 1, sizeof(struct column)), first->length};
    for (size_t j = 0; profile->columns && j < first->length; j++)
        profile->columns[j].costs[0] = first->values[j].costs;
    return profile->columns != NULL;
}

void profile_free(struct profile *profile)
{
    free(profile->columns);
}

static struct distribution distribution_of(const struct column *column, unsigned set)
{
    struct distribution distribution;
    column_posterior(column, set, NULL, distribution.of);
    distribution.skip_score = logf(MAX(distribution.of[NOTHING], PRIOR_LOSS));
    return distribution;
}

/* The probability that two draws give the same code. */
static float agreement(const struct distribution *one, const struct distribution *other)
{
    float sums[4] = {0}; /* separate sums let the compiler use vector instructions */
    for (int i = 0; i < NOTHING; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += one->of[i + lane] * other->of[i + lane];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

/* The log-likelihood ratio, against unrelated texts, of the step that leads to cell (i, j). */
static float step_score(const struct lattice *lattice, enum step step, size_t i, size_t j)
{
    if (step != STEP_MATCH)
        return (step == STEP_SYMBOL ? &lattice->symbols[i - 1] : &lattice->columns[j - 1])
            ->skip_score;
    const struct distribution *symbol = &lattice->symbols[i - 1],
                              *column = &lattice->columns[j - 1];
    return logf(NOTHING * agreement(symbol, column) +
                MISMATCH * (1 - symbol->of[NOTHING]) * (1 - column->of[NOTHING]));
}

/* The band follows the first copy, whose symbols the other copies may have moved apart. */
static void place_band(struct lattice *lattice, const struct profile *profile, long offset)
{
    size_t j = 0;
    long symbol = 0; /* of the first copy, at column j */
    while (j < profile->length && !profile->columns[j].costs[0])
        j++, symbol--;
    j = 0;
    for (size_t i = 0; i < lattice->rows; i++) {
        for (; j < profile->length && symbol < offset + (long)i; j++)
            symbol += profile->columns[j].costs[0] != ABSENT;
        lattice->first[i] = j - MIN(j, lattice->width / 2);
    }
}

static float *score_at(const struct lattice *lattice, size_t i, size_t j)
{
    bool inside = j >= lattice->first[i] && j - lattice->first[i] < lattice->width;
    return inside ? &lattice->scores[i % 2 * lattice->width + j - lattice->first[i]] : NULL;
}

static uint8_t *step_at(const struct lattice *lattice, size_t i, size_t j)
{
    return &lattice->steps[i * lattice->width + j - lattice->first[i]];
}

static void fill_cell(struct lattice *lattice, size_t i, size_t j)
{
    float best = i == 0 || j == 0 ? 0 : -INFINITY;
    for (enum step step = STEP_MATCH; step <= STEP_COLUMN && i > 0 && j > 0; step++) {
        const float *from = score_at(lattice, i - (step != STEP_COLUMN), j - (step != STEP_SYMBOL));
        float score = from ? *from + step_score(lattice, step, i, j) : -INFINITY;
        if (score > best) {
            best = score;
            *step_at(lattice, i, j) = step;
        }
    }
    *score_at(lattice, i, j) = best;
    if ((i + 1 == lattice->rows || j == lattice->length) && best > lattice->score) {
        lattice->score = best;
        lattice->end_i = i;
        lattice->end_j = j;
    }
}

static void lattice_free(struct lattice *lattice)
{
    free(lattice->symbols);
    free(lattice->columns);
    free(lattice->first);
    free(lattice->steps);
    free(lattice->scores);
}

/* False if memory ran out. */
static bool align(struct lattice *lattice, const struct profile *profile,
                  const struct soft_copy *copy, long offset)
{
    size_t rows = copy->length + 1, width = 2 * (MIN_HALF_BAND + rows / SYMBOLS_PER_DRIFT);
    *lattice = (struct lattice){
        .rows = rows,
        .length = profile->length,
        .width = width,
        .symbols = calloc(rows, sizeof *lattice->symbols),
        .columns = calloc(profile->length + 1, sizeof *lattice->columns),
        .first = calloc(rows, sizeof *lattice->first),
        .steps = calloc(rows, width),
        .scores = calloc(2 * width, sizeof *lattice->scores),
    };
    if (!lattice->symbols || !lattice->columns || !lattice->first || !lattice->steps ||
        !lattice->scores)
        return false;
    for (size_t i = 0; i < copy->length; i++)
        lattice->symbols[i] = distribution_of(&(struct column){{copy->values[i].costs}}, 1);
    for (size_t j = 0; j < profile->length; j++)
        lattice->columns[j] = distribution_of(&profile->columns[j], UINT_MAX);
    place_band(lattice, profile, offset);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = lattice->first[i]; j < MIN(lattice->first[i] + width, profile->length + 1);
             j++)
            fill_cell(lattice, i, j);
    return true;
}

/* Moves from a cell to the one before it on the best path. */
static enum step step_back(const struct lattice *lattice, size_t *i, size_t *j)
{
    enum step step = *step_at(lattice, *i, *j);
    *i -= step == STEP_MATCH || step == STEP_SYMBOL;
    *j -= step == STEP_MATCH || step == STEP_COLUMN;
    return step;
}

/*
 * Messages share whole phrases. So no part may be clearly different, and a copy may lengthen the
 * profile only if they overlap in half of the result. Otherwise one message's header could get
 * another's end.
 */
static bool is_same_text(const struct lattice *lattice)
{
    if (lattice->score < MIN_SCORE)
        return false;
    size_t i = lattice->end_i, j = lattice->end_j;
    float part = 0;
    while (*step_at(lattice, i, j) != STEP_NONE && part >= MIN_PART_SCORE) {
        part = MIN(part, 0) + step_score(lattice, *step_at(lattice, i, j), i, j);
        step_back(lattice, &i, &j);
    }
    size_t overlap = lattice->end_j - j, beyond = i + lattice->rows - 1 - lattice->end_i;
    return part >= MIN_PART_SCORE && (2 * overlap >= lattice->length + beyond || beyond == 0);
}

/* Scales the codes to a sum of 1, and returns the highest. */
static float keep_codes(struct distribution *distribution)
{
    float sum = 0, highest = 0;
    for (int i = 0; i < NOTHING; i++)
        sum += distribution->of[i];
    for (int i = 0; i < NOTHING; i++) {
        distribution->of[i] /= sum;
        highest = MAX(highest, distribution->of[i]);
    }
    return highest;
}

/*
 * Compares the squared distance between two copies with what independent noise would give. That is
 * the lesser of its mean, and of the distance that both copies have from their own likeliest codes.
 */
static bool has_same_noise(const struct lattice *lattice, const struct profile *profile, int k)
{
    double distance = 0, expected = 0;
    size_t i = lattice->end_i, j = lattice->end_j, shared = 0;
    for (enum step step; (step = step_back(lattice, &i, &j)) != STEP_NONE;) {
        const uint8_t *costs = step == STEP_MATCH ? profile->columns[j].costs[k] : NULL;
        if (!costs || costs == ABSENT)
            continue;
        struct distribution own = lattice->symbols[i];
        struct distribution other = distribution_of(&profile->columns[j], 1U << k);
        float peaks = keep_codes(&own) + keep_codes(&other);
        float a = agreement(&own, &own), b = agreement(&other, &other);
        distance += a + b - 2 * agreement(&own, &other);
        expected += a + b - 2 * MAX(a * b, peaks - 1);
        shared++;
    }
    /* Copies without any doubt look alike. Such a copy is of use only if it adds more text. */
    if (expected < NO_DOUBT)
        return shared > 0 && distance < NO_DOUBT && lattice->rows - shared < MAX_EDGE;
    return distance < SAME_NOISE * expected;
}

/* A new column before column j, which is absent from each copy that goes on across it. */
static struct column gap_column(const struct profile *profile, size_t j)
{
    struct column column = {0};
    for (int k = 0; k < profile->count && j > 0 && j < profile->length; k++)
        if (profile->columns[j - 1].costs[k] && profile->columns[j].costs[k])
            column.costs[k] = ABSENT;
    return column;
}

/* The columns are made from the last to the first. False if memory ran out. */
static bool insert(struct profile *profile, const struct soft_copy *copy,
                   const struct lattice *lattice)
{
    size_t i = lattice->end_i, j = lattice->end_j, length = profile->length + copy->length;
    for (enum step step; (step = step_back(lattice, &i, &j)) != STEP_NONE;)
        length -= step == STEP_MATCH;
    struct column *columns =
        length <= 2 * SEGMENT_MAX_LENGTH ? calloc(length + 1, sizeof *columns) : NULL;
    if (!columns)
        return false;
    size_t begin_i = i, begin_j = j;
    i = copy->length, j = profile->length;
    for (size_t at = length; at-- > 0;) {
        bool aligned = i <= lattice->end_i && j <= lattice->end_j && (i > begin_i || j > begin_j);
        bool is_column = j > lattice->end_j || (i <= begin_i && j > 0);
        enum step step = aligned ? *step_at(lattice, i, j) : is_column ? STEP_COLUMN : STEP_SYMBOL;
        columns[at] = step == STEP_SYMBOL ? gap_column(profile, j) : profile->columns[--j];
        columns[at].costs[profile->count] = step != STEP_COLUMN ? copy->values[--i].costs
                                            : aligned           ? ABSENT
                                                                : NULL;
    }
    free(profile->columns);
    profile->columns = columns;
    profile->length = length;
    profile->copies[profile->count++] = copy;
    return true;
}

enum profile_result profile_add(struct profile *profile, const struct soft_copy *copy, long offset)
{
    struct lattice lattice;
    enum profile_result result = PROFILE_REJECTED;
    if (align(&lattice, profile, copy, offset) && is_same_text(&lattice)) {
        for (int k = 0; k < profile->count && result != PROFILE_DUPLICATE; k++)
            result = has_same_noise(&lattice, profile, k) ? PROFILE_DUPLICATE : result;
        if (result != PROFILE_DUPLICATE && insert(profile, copy, &lattice))
            result = PROFILE_ADDED;
    }
    lattice_free(&lattice);
    return result;
}
