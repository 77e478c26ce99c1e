/* Copies of one text, place by place, with the votes for each character. Starts as {0}. */
#ifndef NVX_MERGE_BALLOT_H
#define NVX_MERGE_BALLOT_H

#include "merge/path.h"

struct ballot {
    struct place *places;
    struct copy result; /* a letter for each place: '*' where there is no clear winner */
};

/* The path leads from the result to the copy; NULL for the first copy. False if memory ran out. */
bool ballot_add(struct ballot *ballot, const struct copy *copy, const struct path *path);
void ballot_free(struct ballot *ballot);

#endif
