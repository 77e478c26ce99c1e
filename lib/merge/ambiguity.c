#include "merge/ambiguity.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/*
 * Scores approximate log odds, in tenths of a nat. They are chosen so that two stray stars alone
 * fall just outside the margin; otherwise no star could be filled next to another. With one more
 * agreement, four stray stars fall within it.
 */
enum {
    AGREEMENT = 48,
    STRAY_STAR = -22,
    LOST_IN_FADE = -36, /* a character that the other copy lacks, beside a star */
    LOST = -70,
    PER_WEIGHT = -10, /* of the weaker side in a disagreement */
    MARGIN = 41,      /* an alignment this close cannot be excluded */

    HALF_WIDTH = 4,
    WIDTH = 2 * HALF_WIDTH + 1,
    NEVER = INT_MIN / 4,
};

/*
 * An anti-diagonal: the places near the path at which both copies together have used as many
 * characters.
 */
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

static int gap_score(struct weighted_char weighted, const struct copy *lacking, size_t at)
{
    if (at == lacking->length && !lacking->whole)
        return 0;
    return weighted.character == '*'           ? STRAY_STAR
           : copy_gap_weight(lacking, at) == 0 ? LOST_IN_FADE
                                               : LOST;
}

/* Returns where the step from a place leads, as an index on its diagonal, or -1 if nowhere. */
static long take_step(const struct lattice *lattice, long *sum, long k, enum edit_step step,
                      int *score)
{
    const struct copy *first = lattice->first, *second = lattice->second;
    long i = lattice->diagonals[*sum].centre + k - HALF_WIDTH, j = *sum - i;
    long next_i = i + (step != STEP_SECOND), next_j = j + (step != STEP_FIRST);
    if (i < 0 || j < 0 || next_i > (long)first->length || next_j > (long)second->length)
        return -1;
    *score = step == STEP_BOTH    ? pair_score(first->chars[i], second->chars[j])
             : step == STEP_FIRST ? gap_score(first->chars[i], second, (size_t)j)
                                  : gap_score(second->chars[j], first, (size_t)i);
    *sum = next_i + next_j;
    k = next_i - lattice->diagonals[*sum].centre + HALF_WIDTH;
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

static void init_lattice(struct lattice *lattice, const struct edit_path *path)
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
    lattice->diagonals[0].before[HALF_WIDTH] = lattice->diagonals[lattice->last].after[HALF_WIDTH] =
        0;
}

/* A competing alignment either crosses the diagonal elsewhere, or steps over it with a pair. */
static bool has_competitor(const struct lattice *lattice, long sum)
{
    const struct diagonal *here = &lattice->diagonals[sum];
    int least = lattice->diagonals[0].after[HALF_WIDTH] - MARGIN;
    for (long k = 0; sum > 0 && k < WIDTH; k++) {
        int score;
        long over = sum - 1, next = take_step(lattice, &over, k, STEP_BOTH, &score);
        if ((k != HALF_WIDTH && here->before[k] + here->after[k] >= least) ||
            (next >= 0 && here[-1].before[k] + score + here[1].after[next] >= least))
            return true;
    }
    return false;
}

/*
 * For each place on the path, by the number of characters before it in both copies together:
 * whether a competing alignment avoids that place. NULL if memory ran out.
 */
static bool *find_ambiguous(const struct copy *first, const struct copy *second,
                            const struct edit_path *path)
{
    size_t count = first->length + second->length + 1;
    struct lattice lattice = {first, second, calloc(count, sizeof(struct diagonal)),
                              (long)count - 1};
    bool *ambiguous = lattice.diagonals ? calloc(count, sizeof *ambiguous) : NULL;
    if (ambiguous) {
        init_lattice(&lattice, path);
        for (long sum = 0; sum <= lattice.last; sum++)
            relax(&lattice, sum, true);
        for (long sum = lattice.last; sum >= 0; sum--)
            relax(&lattice, sum, false);
        for (size_t sum = 0; sum < count; sum++)
            ambiguous[sum] = has_competitor(&lattice, (long)sum);
    }
    free(lattice.diagonals);
    return ambiguous;
}

/* The steps between two places that every likely alignment passes. */
struct span {
    size_t start;
    long only_first, only_second; /* characters that just that copy can read */
};

/* No leader is needed if one copy can read everything that the other can. */
static enum edit_step leader_of(const struct span *span)
{
    if (span->only_first == 0 || span->only_second == 0)
        return STEP_BOTH;
    return span->only_first >= span->only_second ? STEP_FIRST : STEP_SECOND;
}

unsigned char *ambiguity_leaders(const struct copy *first, const struct copy *second,
                                 const struct edit_path *path)
{
    bool *ambiguous = find_ambiguous(first, second, path);
    unsigned char *leaders = ambiguous ? calloc(path->count + 1, 1) : NULL;
    struct span span = {0};
    for (size_t at = 0, i = 0, j = 0; leaders && at < path->count; at++) {
        enum edit_step step = path->steps[at];
        uint32_t one = step == STEP_SECOND ? '*' : first->chars[i++].character;
        uint32_t other = step == STEP_FIRST ? '*' : second->chars[j++].character;
        span.only_first += one != '*' && one != other;
        span.only_second += other != '*' && one != other;
        if (!ambiguous[i + j]) {
            if (at > span.start)
                memset(leaders + span.start, leader_of(&span), at + 1 - span.start);
            span = (struct span){.start = at + 1};
        }
    }
    free(ambiguous);
    return leaders;
}
