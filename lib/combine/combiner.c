#include "combine/combiner.h"

#include "combine/readout.h"
#include "combine/search.h"
#include "combine/variants.h"
#include "merge/repeat.h"

#include <stdlib.h>

enum { MAX_REJECTED = 8 }; /* candidates in a row; the later ones are even less similar */

struct period {
    double from, to;
};

static struct period widened(struct period period, const struct soft_copy *copy)
{
    return (struct period){MIN(period.from, copy->origin.time), MAX(period.to, copy->origin.time)};
}

/* Returns the time that the copies span. */
static double join(const struct combiner *combiner, const struct soft_copy *copy, double window_s,
                   bool russian, struct combination *combination)
{
    *combination = (struct combination){json_array(), {copy->origin}, 1};
    struct candidate candidates[MAX_CANDIDATES];
    size_t count = copy_search(combiner->oldest, copy, window_s, candidates);
    struct period period = {copy->origin.time, copy->origin.time};
    struct profile profile;
    if (!profile_init(&profile, copy))
        return 0;
    for (size_t i = 0, rejected = 0; i < count && rejected < MAX_REJECTED; i++) {
        struct soft_copy *other = candidates[i].copy;
        struct period wider = widened(period, other);
        if (wider.to - wider.from > window_s ||
            profile.count >= variants_max_copies(MAX(profile.length, other->length)))
            continue;
        enum profile_result result = profile_add(&profile, other, candidates[i].offset);
        rejected = result == PROFILE_REJECTED ? rejected + 1 : 0;
        if (result == PROFILE_ADDED)
            period = wider;
        other->superseded |= result == PROFILE_CONTAINED && other->origin.time <= copy->origin.time;
    }
    unsigned set = profile.count > 1 ? readout_records(&profile, russian, combination->records) : 0;
    for (int k = 1; k < profile.count; k++)
        if (set >> k & 1)
            combination->origins[combination->count++] = profile.copies[k]->origin;
    profile_free(&profile);
    return period.to - period.from;
}

/* A fragment may be a forecast. */
static double window_of(const json_t *records)
{
    double window_s = REPEAT_WINDOW;
    for (size_t i = 0; i < json_array_size(records); i++) {
        char subject = record_text(json_array_get(records, i), "subject", "E")[0];
        window_s = MIN(window_s, repeat_merge_window(subject));
    }
    return window_s;
}

/* Frees the copy that the link points to. */
static void drop(struct combiner *combiner, struct soft_copy **link)
{
    struct soft_copy *copy = *link;
    *link = copy->next;
    combiner->bytes -= soft_copy_bytes(copy);
    free(copy);
}

void combiner_store(struct combiner *combiner, struct soft_copy *copy)
{
    struct soft_copy **link = &combiner->oldest;
    while (*link) {
        if ((*link)->superseded)
            drop(combiner, link);
        else
            link = &(*link)->next;
    }
    *link = copy;
    combiner->bytes += soft_copy_bytes(copy);
    while (combiner->bytes > COMBINER_MAX_BYTES)
        drop(combiner, &combiner->oldest);
}

void combiner_add(struct combiner *combiner, struct soft_copy *copy, bool russian,
                  struct combination *combination)
{
    /* Only the joined header shows that it is a forecast, which has a shorter time limit. */
    double window_s = REPEAT_WINDOW;
    while (join(combiner, copy, window_s, russian, combination) > window_of(combination->records)) {
        window_s = window_of(combination->records);
        json_decref(combination->records);
    }
    combiner_store(combiner, copy);
}

void combiner_free(struct combiner *combiner)
{
    while (combiner->oldest)
        drop(combiner, &combiner->oldest);
}
