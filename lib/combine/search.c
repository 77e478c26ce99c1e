#include "combine/search.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PER_PAIR = 64 }; /* places; bounds the time for a text that repeats one character */

/* Where each pair of codes occurs in the wanted copy. A place is that of the second code. */
struct pair_index {
    uint16_t last[NOTHING * NOTHING], previous[SEGMENT_MAX_LENGTH]; /* 0 ends a list */
    uint16_t hits[2 * SEGMENT_MAX_LENGTH + 1];                      /* on each diagonal */
};

static int pair_at(const struct soft_copy *copy, size_t at)
{
    return copy->values[at - 1].likeliest * NOTHING + copy->values[at].likeliest;
}

/* The score is the excess of hits on the best diagonal, in standard deviations. */
static struct candidate best_diagonal(struct pair_index *index, size_t wanted_length,
                                      struct soft_copy *copy)
{
    size_t best = copy->length, most = 0, total = 0;
    memset(index->hits, 0, (wanted_length + copy->length + 1) * sizeof *index->hits);
    for (size_t at = 1; at < copy->length; at++) {
        size_t place = index->last[pair_at(copy, at)];
        for (int n = 0; place && n < MAX_PER_PAIR; place = index->previous[place], n++, total++) {
            size_t diagonal = place + copy->length - at;
            if (++index->hits[diagonal] > most) {
                most++;
                best = diagonal;
            }
        }
    }
    double mean = (double)total / (double)MAX(MAX(wanted_length, copy->length), 1);
    return (struct candidate){copy, (long)best - (long)copy->length,
                              ((double)most - mean) / sqrt(mean + 1)};
}

size_t copy_search(struct soft_copy *list, const struct soft_copy *wanted, double window_s,
                   struct candidate candidates[MAX_CANDIDATES])
{
    struct pair_index *index = calloc(1, sizeof *index);
    if (!index)
        return 0;
    for (size_t at = 1; at < wanted->length; at++) {
        index->previous[at] = index->last[pair_at(wanted, at)];
        index->last[pair_at(wanted, at)] = (uint16_t)at;
    }
    size_t count = 0;
    for (struct soft_copy *copy = list; copy; copy = copy->next) {
        if (copy->origin.khz != wanted->origin.khz ||
            fabs(copy->origin.time - wanted->origin.time) > window_s)
            continue;
        struct candidate candidate = best_diagonal(index, wanted->length, copy);
        if (count == MAX_CANDIDATES && candidate.score <= candidates[count - 1].score)
            continue;
        size_t at = count < MAX_CANDIDATES ? count++ : count - 1;
        for (; at > 0 && candidates[at - 1].score < candidate.score; at--)
            candidates[at] = candidates[at - 1];
        candidates[at] = candidate;
    }
    free(index);
    return count;
}
