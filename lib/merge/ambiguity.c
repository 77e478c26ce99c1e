#include "merge/ambiguity.h"

#include <limits.h>
#include <stdlib.h>

/*
 * Scores are near to logarithms of odds, in tenths. Two strays alone fall just outside the margin,
 * or no star could be filled next to another. One agreement brings four of them within it.
 */
enum {
    AGREEMENT = 48,
    STRAY_STAR = -22,
    LOST_IN_FADE = -36, /* a character that the other copy lacks, beside a star */
    LOST = -70,
    PER_WEIGHT = -10, /* of the weaker side in a disagreement */
    MARGIN = 41,      /* a rival this close cannot be ruled out */

    REACH = 4,
    WIDTH = 2 * REACH + 1,
    NEVER = INT_MIN / 4,
};

/* The places at which so many characters are taken in all, round the path's own. */
struct diagonal {
    long centre;                     /* how many of them are the first copy's */
    int before[WIDTH], after[WIDTH]; /* the best scores from the start, and to the end */
};

struct lattice {
    const struct copy *first, *second;
    struct diagonal *diagonals;
    long last;
};

static int pair_score(struct weighted_char one, struct weighted_char other)
{
    if (one.character == '*' || other.character == '*')
        return 0;
    if (one.character == other.character)
        return AGREEMENT;
    return PER_WEIGHT * MIN(MIN(one.weight, other.weight) + 1, COPY_SURE);
}

static int gap_score(struct weighted_char letter, const struct copy *lacking, size_t at)
{
    if (at == lacking->length && !lacking->whole)
        return 0;
    return letter.character == '*'             ? STRAY_STAR
           : copy_gap_weight(lacking, at) == 0 ? LOST_IN_FADE
                                               : LOST;
}

/* Returns where the step from a place leads, as an index on its diagonal, or -1 if nowhere. */
static long take_step(const struct lattice *lattice, long *sum, long k, enum edit_step step,
                      int *score)
{
    const struct copy *first = lattice->first, *second = lattice->second;
    long i = lattice->diagonals[*sum].centre + k - REACH, j = *sum - i;
    long next_i = i + (step != STEP_SECOND), next_j = j + (step != STEP_FIRST);
    if (i < 0 || j < 0 || next_i > (long)first->length || next_j > (long)second->length)
        return -1;
    *score = step == STEP_BOTH    ? pair_score(first->chars[i], second->chars[j])
             : step == STEP_FIRST ? gap_score(first->chars[i], second, (size_t)j)
                                  : gap_score(second->chars[j], first, (size_t)i);
    *sum = next_i + next_j;
    k = next_i - lattice->diagonals[*sum].centre + REACH;
    return k < WIDTH ? k : -1;
}

static void relax(struct lattice *lattice, long sum, bool forward)
{
    struct diagonal *from = &lattice->diagonals[sum];
    for (long k = 0; k < WIDTH; k++) {
        for (enum edit_step step = STEP_BOTH; step <= STEP_SECOND; step++) {
            int score;
            long next_sum = sum, next = take_step(lattice, &next_sum, k, step, &score);
            struct diagonal *to = &lattice->diagonals[next_sum];
            if (next >= 0 && forward)
                to->before[next] = MAX(to->before[next], from->before[k] + score);
            else if (next >= 0)
                from->after[k] = MAX(from->after[k], to->after[next] + score);
        }
    }
}

static void follow(struct lattice *lattice, const struct edit_path *path)
{
    struct diagonal *at = lattice->diagonals;
    long i = 0;
    for (size_t step = 0; step < path->count; step++) {
        if (path->steps[step] == STEP_BOTH)
            (++at)->centre = i;
        i += path->steps[step] != STEP_SECOND;
        (++at)->centre = i;
    }
    for (at = lattice->diagonals; at <= lattice->diagonals + lattice->last; at++)
        for (int k = 0; k < WIDTH; k++)
            at->before[k] = at->after[k] = NEVER;
    lattice->diagonals[0].before[REACH] = lattice->diagonals[lattice->last].after[REACH] = 0;
}

/* A rival either stands elsewhere on the diagonal, or steps over it with a pair. */
static bool has_rival(const struct lattice *lattice, long sum)
{
    const struct diagonal *here = &lattice->diagonals[sum];
    int least = lattice->diagonals[0].after[REACH] - MARGIN;
    for (long k = 0; sum > 0 && k < WIDTH; k++) {
        int score;
        long over = sum - 1, next = take_step(lattice, &over, k, STEP_BOTH, &score);
        if ((k != REACH && here->before[k] + here->after[k] >= least) ||
            (next >= 0 && here[-1].before[k] + score + here[1].after[next] >= least))
            return true;
    }
    return false;
}

bool *ambiguity_find(const struct copy *first, const struct copy *second,
                     const struct edit_path *path)
{
    size_t count = first->length + second->length + 1;
    struct lattice lattice = {first, second, calloc(count, sizeof(struct diagonal)),
                              (long)count - 1};
    bool *rivalled = lattice.diagonals ? calloc(count, sizeof *rivalled) : NULL;
    if (rivalled) {
        follow(&lattice, path);
        for (long sum = 0; sum <= lattice.last; sum++)
            relax(&lattice, sum, true);
        for (long sum = lattice.last; sum >= 0; sum--)
            relax(&lattice, sum, false);
        for (size_t sum = 0; sum < count; sum++)
            rivalled[sum] = has_rival(&lattice, (long)sum);
    }
    free(lattice.diagonals);
    return rivalled;
}
