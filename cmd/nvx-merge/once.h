/* --once: holds the records until the input ends, and then writes the best copy of each message. */
#ifndef NVX_MERGE_ONCE_H
#define NVX_MERGE_ONCE_H

#include "combine/combiner.h"

/* Starts as {0}. */
struct once {
    struct held *held;
    size_t count, capacity;
};

/* The combination is that of a joined message, and otherwise NULL. */
void once_add(struct once *once, json_t *record, const struct combination *combination);

/* Writes the records, and frees them. */
void once_finish(struct once *once);

/* The number of the recording that a record came from. */
unsigned long long source_of(const json_t *record);

/* Whether a message or fragment was decoded from this copy. */
bool is_from(const json_t *record, const struct copy_origin *origin);

#endif
