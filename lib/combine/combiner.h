/*
 * Soft diversity combining of repeated broadcasts: adds the log-likelihoods of the copies of a
 * message before any character is decided. No single copy needs a readable header.
 *
 * Each new copy is joined afresh with the stored ones, so a wrong guess is never kept.
 */
#ifndef NVX_COMBINE_COMBINER_H
#define NVX_COMBINE_COMBINER_H

#include "combine/profile.h"
#include "message/record.h"

enum { COMBINER_MAX_BYTES = 30 << 20 }; /* of stored copies; then the oldest are dropped */

/* Starts as {0}. */
struct combiner {
    struct soft_copy *oldest;
    size_t bytes;
};

struct combination {
    json_t *records; /* an array that the caller releases; NULL or empty if nothing was joined */
    struct copy_origin origins[PROFILE_MAX_COPIES]; /* of their copies; the new one is the first */
    size_t count;
};

/* Takes over the copy, and joins it with the earlier copies of its message. */
void combiner_add(struct combiner *combiner, struct soft_copy *copy, bool russian,
                  struct combination *combination);

/* Takes over a copy that needs no joining itself, but may help later ones. */
void combiner_store(struct combiner *combiner, struct soft_copy *copy);

void combiner_free(struct combiner *combiner);

#endif
