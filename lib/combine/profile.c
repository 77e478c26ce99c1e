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
static const float MISMATCH = 0.01f, MIN_SCORE = 20, MIN_PART_SCORE = -16, SAME_NOISE = 0.7f;

/* A path this many nats behind the best one is dropped. 20 matching symbols gain less. */
static const float BEAM = 70;

static const double NO_DOUBT = 0.01; /* the distance that a doubt of 7 % in one symbol makes */

/* A copy that lacks a column. The cost of each code is that of PRIOR_LOSS. */
#define EIGHT_LOSSES 25, 25, 25, 25, 25, 25, 25, 25
static const uint8_t ABSENT[VALUES] = {EIGHT_LOSSES, EIGHT_LOSSES, EIGHT_LOSSES, EIGHT_LOSSES, 0};

enum step { STEP_NONE, STEP_MATCH, STEP_SYMBOL, STEP_COLUMN }; /* the last two match nothing */

struct distribution {
    float of[VALUES];
    float skip_score;
};

/* The best path to a cell. */
struct path {
    float score;
    float part; /* the lowest score of a part that ends here; it stays once it is too low */
};

/* The paths to the cells of one row, by column. Only those in the range are within the beam. */
struct row {
    struct path *paths;
    size_t from, to;
    float highest;
};

/* Cell (i, j) has used i symbols of the copy and j columns. Row i begins at column first[i]. */
struct lattice {
    size_t rows, length, width;
    struct distribution *symbols;
    const struct distribution *columns;
    size_t *first;
    uint8_t *steps;
    struct path *paths; /* of two rows */
    size_t end_i, end_j;
    struct path best; /* which ends there */
};

void column_keep_disputed(const struct column *column, unsigned set, float posterior[VALUES])
{
    enum { SURE = 5 * COST_PER_NAT }; /* near the most that PRIOR_LOSS allows */
    int lead = 0;
    float codes = 1e-30f;
    for (int k = 0; k < PROFILE_MAX_COPIES; k++)
        if (set >> k & 1 && column->costs[k])
            lead += column->costs[k][NOTHING] >= SURE ? 1 : -1;
    for (int i = 0; i < NOTHING; i++)
        codes += posterior[i];
    if (lead > 0)
        posterior[NOTHING] = MIN(posterior[NOTHING], codes);
}

void column_posterior(const struct column *column, unsigned set, const float prior[VALUES],
                      float posterior[VALUES])
{
    int costs[VALUES] = {0}, least = INT_MAX;
    for (int k = 0; k < PROFILE_MAX_COPIES; k++)
        if (set >> k & 1 && column->costs[k])
            for (int i = 0; i < VALUES; i++)
                costs[i] += column->costs[k][i];
    for (int i = 0; i < VALUES; i++)
        least = MIN(least, costs[i]);
    float sum = 0;
    for (int i = 0; i < VALUES; i++) {
        float flat = i == NOTHING ? PRIOR_NOTHING : (1 - PRIOR_NOTHING) / NOTHING;
        float likelihood = segment_likelihood(MIN(costs[i] - least, 2 * COST_MAX));
        posterior[i] = likelihood * (prior ? prior[i] : flat);
    }
    column_keep_disputed(column, set, posterior);
    for (int i = 0; i < VALUES; i++)
        sum += posterior[i];
    for (int i = 0; i < VALUES; i++)
        posterior[i] /= sum;
}

static struct distribution distribution_of(const struct column *column, unsigned set)
{
    struct distribution distribution;
    column_posterior(column, set, NULL, distribution.of);
    distribution.skip_score = logf(MAX(distribution.of[NOTHING], PRIOR_LOSS));
    return distribution;
}

/* Takes the columns over, in place of the profile's own. False if memory ran out. */
static bool set_columns(struct profile *profile, struct column *columns, size_t length)
{
    struct distribution *distributions = columns ? calloc(length + 1, sizeof *distributions) : NULL;
    if (!distributions) {
        free(columns);
        return false;
    }
    for (size_t j = 0; j < length; j++)
        distributions[j] = distribution_of(&columns[j], UINT_MAX);
    profile_free(profile);
    profile->columns = columns;
    profile->distributions = distributions;
    profile->length = length;
    return true;
}

bool profile_init(struct profile *profile, const struct soft_copy *first)
{
    *profile = (struct profile){.copies = {first}, .count = 1};
    struct column *columns = calloc(first->length + 1, sizeof *columns);
    for (size_t j = 0; columns && j < first->length; j++)
        columns[j].costs[0] = first->values[j].costs;
    return set_columns(profile, columns, first->length);
}

void profile_free(struct profile *profile)
{
    free(profile->columns);
    free(profile->distributions);
}

/* The probability that two draws give the same code. */
static inline float agreement(const struct distribution *one, const struct distribution *other)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < NOTHING; i++)
        sum += one->of[i] * other->of[i];
    return sum;
}

/* The log-likelihood ratio of a match, against unrelated texts. */
static float match_score(const struct distribution *symbol, const struct distribution *column)
{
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

static uint8_t *step_at(const struct lattice *lattice, size_t i, size_t j)
{
    return &lattice->steps[i * lattice->width + j - lattice->first[i]];
}

/* Messages share whole phrases, so no part may be clearly different. */
static bool has_bad_part(struct path path)
{
    return path.part < MIN_PART_SCORE;
}

/* Keeps the better of the path so far, and the one that takes this step. */
static void try_step(struct path *best, uint8_t *best_step, struct path from, enum step step,
                     float score)
{
    if (!(from.score + score > best->score))
        return;
    *best = (struct path){from.score + score,
                          has_bad_part(from) ? from.part : MIN(from.part, 0) + score};
    *best_step = step;
}

static struct path fill_cell(struct lattice *lattice, size_t i, size_t j, const struct row *above,
                             struct path left)
{
    struct path path = {0};
    if (i == 0 || j == 0)
        return path;
    const struct distribution *symbol = &lattice->symbols[i - 1],
                              *column = &lattice->columns[j - 1];
    uint8_t step = STEP_NONE;
    path.score = -INFINITY;
    if (j > above->from && j <= above->to)
        try_step(&path, &step, above->paths[j - 1], STEP_MATCH, match_score(symbol, column));
    if (j < above->to)
        try_step(&path, &step, above->paths[j], STEP_SYMBOL, symbol->skip_score);
    try_step(&path, &step, left, STEP_COLUMN, column->skip_score);
    *step_at(lattice, i, j) = step;
    return path;
}

/* Returns whether any path through the row has no bad part. */
static bool fill_row(struct lattice *lattice, size_t i, const struct row *above, struct row *row)
{
    size_t end = MIN(lattice->first[i] + lattice->width, lattice->length + 1);
    bool any_good = false;
    row->from = row->to = MAX(lattice->first[i], above->from);
    row->highest = -INFINITY;
    struct path path = {-INFINITY, 0};
    for (size_t j = row->from; j < end && j <= MAX(above->to, row->to); j++) {
        row->paths[j] = path = fill_cell(lattice, i, j, above, path);
        if (!(path.score > above->highest - BEAM)) {
            row->from += row->from == j;
            continue;
        }
        row->to = j + 1;
        row->highest = MAX(row->highest, path.score);
        any_good |= !has_bad_part(path);
        if ((i + 1 == lattice->rows || j == lattice->length) && path.score > lattice->best.score) {
            lattice->best = path;
            lattice->end_i = i;
            lattice->end_j = j;
        }
    }
    return any_good;
}

static bool is_good(struct path path)
{
    return path.score >= MIN_SCORE && !has_bad_part(path);
}

static void lattice_free(struct lattice *lattice)
{
    free(lattice->symbols);
    free(lattice->first);
    free(lattice->steps);
    free(lattice->paths);
}

/* False if no alignment is good enough, or memory ran out. */
static bool align(struct lattice *lattice, const struct profile *profile,
                  const struct soft_copy *copy, long offset)
{
    size_t rows = copy->length + 1, width = 2 * (MIN_HALF_BAND + rows / SYMBOLS_PER_DRIFT);
    *lattice = (struct lattice){
        .rows = rows,
        .length = profile->length,
        .width = width,
        .symbols = calloc(rows, sizeof *lattice->symbols),
        .columns = profile->distributions,
        .first = calloc(rows, sizeof *lattice->first),
        .steps = calloc(rows, width),
        .paths = calloc(2 * (profile->length + 1), sizeof *lattice->paths),
    };
    if (!lattice->symbols || !lattice->first || !lattice->steps || !lattice->paths)
        return false;
    place_band(lattice, profile, offset);
    struct row two[2] = {{.paths = lattice->paths},
                         {.paths = lattice->paths + profile->length + 1}};
    for (size_t i = 0; i < rows; i++) {
        if (!fill_row(lattice, i, &two[1 - i % 2], &two[i % 2]) && !is_good(lattice->best))
            return false;
        if (i < copy->length)
            lattice->symbols[i] = distribution_of(&(struct column){{copy->values[i].costs}}, 1);
    }
    return is_good(lattice->best);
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
 * A copy may lengthen the profile only if they overlap in half of the result. Otherwise one
 * message's header could get another's end.
 */
static bool overlaps_enough(const struct lattice *lattice)
{
    size_t i = lattice->end_i, j = lattice->end_j;
    while (step_back(lattice, &i, &j) != STEP_NONE)
        continue;
    size_t overlap = lattice->end_j - j, beyond = i + lattice->rows - 1 - lattice->end_i;
    return 2 * overlap >= lattice->length + beyond || beyond == 0;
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
    if (!set_columns(profile, columns, length))
        return false;
    profile->copies[profile->count++] = copy;
    return true;
}

/* Whether each symbol of the copy has a column, or is probably phasing. */
static bool is_all_matched(const struct lattice *lattice)
{
    size_t i = lattice->end_i, j = lattice->end_j;
    for (enum step step; (step = step_back(lattice, &i, &j)) != STEP_NONE;)
        if (step == STEP_SYMBOL && lattice->symbols[i].of[NOTHING] < 0.5f)
            return false;
    return i == 0 && lattice->end_i + 1 == lattice->rows;
}

static enum profile_result add_aligned(struct profile *profile, const struct soft_copy *copy,
                                       const struct lattice *lattice)
{
    for (int k = 0; k < profile->count; k++)
        if (has_same_noise(lattice, profile, k))
            return profile->count == 1 && is_all_matched(lattice) ? PROFILE_CONTAINED
                                                                  : PROFILE_DUPLICATE;
    return insert(profile, copy, lattice) ? PROFILE_ADDED : PROFILE_REJECTED;
}

enum profile_result profile_add(struct profile *profile, const struct soft_copy *copy, long offset)
{
    struct lattice lattice;
    enum profile_result result = PROFILE_REJECTED;
    if (align(&lattice, profile, copy, offset) && overlaps_enough(&lattice))
        result = add_aligned(profile, copy, &lattice);
    lattice_free(&lattice);
    return result;
}
