/*
 * Progressive multiple alignment of soft copies. Each copy is aligned with all earlier ones
 * together by the Needleman-Wunsch algorithm, on likelihoods and with free ends.
 */
#ifndef NVX_COMBINE_PROFILE_H
#define NVX_COMBINE_PROFILE_H

#include "combine/soft_copy.h"

enum { PROFILE_MAX_COPIES = 12 };

/* What each copy says of one place in the message. NULL beyond the ends of a copy. */
struct column {
    const uint8_t *costs[PROFILE_MAX_COPIES];
};

/* It borrows the copies. A set of them is a mask, in which bit 0 is the first. */
struct profile {
    const struct soft_copy *copies[PROFILE_MAX_COPIES];
    int count;
    struct column *columns;
    struct distribution *distributions; /* of each column, from all copies */
    size_t length;
};

/* False if memory ran out. */
bool profile_init(struct profile *profile, const struct soft_copy *first);
void profile_free(struct profile *profile);

enum profile_result {
    PROFILE_ADDED,
    PROFILE_DUPLICATE, /* it has the same noise as a copy in the profile: it is that reception */
    PROFILE_CONTAINED, /* the same, and the first copy holds all of it */
    PROFILE_REJECTED,  /* the text is not the same, or memory ran out */
};

/* The copy begins about at symbol `offset` of the first copy. */
enum profile_result profile_add(struct profile *profile, const struct soft_copy *copy, long offset);

/* Gives the probability of each value, from a set of the copies. A NULL prior is flat. */
void column_posterior(const struct column *column, unsigned set, const float prior[VALUES],
                      float posterior[VALUES]);

/*
 * Copies that are sure of different codes make NOTHING the likeliest value. But most of them hold a
 * symbol there, so this limits NOTHING to one half: the symbol is then marked and not dropped.
 */
void column_keep_disputed(const struct column *column, unsigned set, float posterior[VALUES]);

#endif
