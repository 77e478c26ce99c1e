#include "merge/gotoh.h"

#include <limits.h>
#include <stdlib.h>

enum {
    MARGIN = 48,        /* how far the copies may drift apart and together again */
    WIDEST_DRIFT = 200, /* the most by which the lengths of two whole copies may differ */
    BAND = WIDEST_DRIFT + 2 * MARGIN + 1,
    NEVER = INT_MAX / 2,
    STEPS = 3,

    /* Chosen costs. One changed character costs less than two gaps that hide it with stars. */
    COST_STAR = 1,
    COST_CHANGE = 10,
    COST_OPEN = 4,
    COST_GAP = 6,
    COST_STAR_GAP = 3,
};

/* Cell (i, k) has used i characters of the first copy, and i + low + k of the second. */
struct table {
    const struct copy *first, *second;
    long low, width;
    unsigned char *from; /* for each cell and each step into it, two bits: the step before */
    int costs[2][BAND + 2][STEPS]; /* of two rows, with a cell to spare at each end */
};

struct ending {
    int cost;
    long i, k;
    enum edit_step step;
};

static int pair_cost(struct weighted_char one, struct weighted_char other)
{
    if (one.character == '*' || other.character == '*')
        return COST_STAR;
    if (one.character == other.character)
        return 0;
    return COST_CHANGE - (COPY_SURE - MIN(MIN(one.weight, other.weight), COPY_SURE));
}

static int gap_cost(struct weighted_char letter)
{
    return letter.character == '*' || copy_is_blank(letter.character) ? COST_STAR_GAP : COST_GAP;
}

static void enter(const int before[STEPS], enum edit_step step, int cost, int costs[STEPS],
                  unsigned char *from)
{
    int best = 0;
    for (int last = 0; last < STEPS; last++) {
        int total = before[last] + cost + (step != STEP_BOTH && last != (int)step ? COST_OPEN : 0);
        if (total < costs[step]) {
            costs[step] = total;
            best = last;
        }
    }
    *from |= (unsigned char)(best << 2 * step);
}

static void fill_cell(struct table *table, long i, long k, struct ending *ending)
{
    const struct copy *first = table->first, *second = table->second;
    int(*row)[STEPS] = table->costs[i % 2] + 1, (*above)[STEPS] = table->costs[1 - i % 2] + 1;
    unsigned char *from = &table->from[i * table->width + k];
    long j = i + table->low + k;
    row[k][STEP_BOTH] = i == 0 && j == 0 ? 0 : NEVER;
    row[k][STEP_FIRST] = row[k][STEP_SECOND] = NEVER;
    if (j < 0 || j > (long)second->length)
        return;
    if (i > 0 && j > 0)
        enter(above[k], STEP_BOTH, pair_cost(first->chars[i - 1], second->chars[j - 1]), row[k],
              from);
    if (i > 0)
        enter(above[k + 1], STEP_FIRST, gap_cost(first->chars[i - 1]), row[k], from);
    if (j > 0)
        enter(row[k - 1], STEP_SECOND, gap_cost(second->chars[j - 1]), row[k], from);

    bool first_ended = i == (long)first->length, second_ended = j == (long)second->length;
    if ((first_ended && (second_ended || !first->whole)) || (second_ended && !second->whole))
        for (int step = 0; step < STEPS; step++)
            if (row[k][step] < ending->cost)
                *ending = (struct ending){row[k][step], i, k, (enum edit_step)step};
}

static bool choose_band(struct table *table)
{
    long drift = (long)table->second->length - (long)table->first->length;
    if (!(drift > 0 ? table->first : table->second)->whole)
        drift = 0;
    table->low = MIN(drift, 0) - MARGIN;
    table->width = labs(drift) + 2 * MARGIN + 1;
    return table->width <= BAND;
}

/* The steps are found from the last to the first, and then reversed. */
static void trace(const struct table *table, struct ending at, struct edit_path *path)
{
    unsigned char *steps = path->steps;
    size_t count = 0;
    for (long i = at.i; i < (long)table->first->length; i++)
        steps[count++] = STEP_FIRST;
    for (long j = at.i + table->low + at.k; j < (long)table->second->length; j++)
        steps[count++] = STEP_SECOND;
    while (at.i > 0 || table->low + at.k > 0) {
        enum edit_step step = at.step;
        steps[count++] = (unsigned char)step;
        at.step = table->from[at.i * table->width + at.k] >> 2 * step & 3;
        at.i -= step != STEP_SECOND;
        at.k += (step == STEP_FIRST) - (step == STEP_SECOND);
    }
    for (size_t i = 0; i < count / 2; i++) {
        unsigned char step = steps[i];
        steps[i] = steps[count - 1 - i];
        steps[count - 1 - i] = step;
    }
    path->count = count;
}

static bool is_identical(const struct copy *first, const struct copy *second)
{
    size_t at = 0;
    while (at < MIN(first->length, second->length) &&
           first->chars[at].character == second->chars[at].character)
        at++;
    return at == first->length && at == second->length;
}

bool gotoh_align(const struct copy *first, const struct copy *second, struct edit_path *path)
{
    if (is_identical(first, second)) {
        _Static_assert(STEP_BOTH == 0, "calloc fills in the steps");
        *path = (struct edit_path){calloc(first->length + 1, 1), first->length};
        return path->steps != NULL;
    }
    struct table table = {.first = first, .second = second};
    if (!choose_band(&table))
        return false;
    for (size_t k = 0; k < BAND + 2; k++)
        for (int step = 0; step < STEPS; step++)
            table.costs[0][k][step] = table.costs[1][k][step] = NEVER;
    table.from = calloc(first->length + 1, (size_t)table.width);
    *path = (struct edit_path){.steps = malloc(first->length + second->length + 1)};

    struct ending ending = {.cost = NEVER};
    for (long i = 0; table.from && path->steps && i <= (long)first->length; i++)
        for (long k = 0; k < table.width; k++)
            fill_cell(&table, i, k, &ending);
    if (ending.cost < NEVER)
        trace(&table, ending, path);
    else
        free(path->steps);
    free(table.from);
    return ending.cost < NEVER;
}
