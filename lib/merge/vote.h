/* Weighted majority voting on the characters of aligned copies. A vote starts as {0}. */
#ifndef NVX_MERGE_VOTE_H
#define NVX_MERGE_VOTE_H

#include "merge/gotoh.h"

struct vote {
    struct place *places;
    struct copy result; /* a character for each place; '*' if there is no clear winner */
};

/* The path leads from the result to the copy; NULL for the first copy. False if memory ran out. */
bool vote_add(struct vote *vote, const struct copy *copy, const struct edit_path *path);
void vote_free(struct vote *vote);

#endif
