/*
 * Bayesian model averaging over "one message" and "two similar messages".
 *
 * Stations make messages from templates, so aligned copies may belong to two messages that differ
 * in a few digits. Every division of the copies into two sets is a hypothesis with a probability.
 * The result is the mean over all of them, so a character that is in doubt between two messages
 * stays in doubt. share/doc/algorithm.md has the equations.
 */
#ifndef NVX_COMBINE_VARIANTS_H
#define NVX_COMBINE_VARIANTS_H

#include "combine/profile.h"

/* What a column holds. It sets how likely a similar message is to differ there. */
enum field {
    FIELD_STATION,
    FIELD_SUBJECT,
    FIELD_TENS,
    FIELD_UNITS,
    FIELD_DIGIT,
    FIELD_OTHER,
    FIELDS
};

/* The work doubles with each copy, so fewer copies of a long message are used. */
int variants_max_copies(size_t length);

/*
 * Finds the message of the first copy. Gives the probability of each value in each column, with a
 * flat prior, and returns the set of its copies; 0 if memory ran out.
 */
unsigned variants_resolve(const struct profile *profile, const enum field *fields,
                          float (*posteriors)[VALUES]);

#endif
