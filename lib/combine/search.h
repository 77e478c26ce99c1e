/* A k-tuple search, as in FASTA: quickly finds the stored copies that are worth aligning. */
#ifndef NVX_COMBINE_SEARCH_H
#define NVX_COMBINE_SEARCH_H

#include "combine/soft_copy.h"

enum { MAX_CANDIDATES = 32 };

struct candidate {
    struct soft_copy *copy;
    long offset; /* its first symbol lies about at this symbol of the wanted copy */
    double score;
};

/*
 * Searches the list for copies on the same frequency, at most window_s apart from the wanted one.
 * Returns the number of candidates, which have the most similar first; 0 if memory ran out.
 */
size_t copy_search(struct soft_copy *list, const struct soft_copy *wanted, double window_s,
                   struct candidate candidates[MAX_CANDIDATES]);

#endif
