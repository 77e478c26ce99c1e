#include "merge/slip.h"

#include "merge/ambiguity.h"

#include <stdlib.h>
#include <string.h>

/* The steps between two places that every likely alignment passes. */
struct span {
    size_t start;
    long only_first, only_second; /* characters that just that copy can read */
};

/* One copy that can read all that the other can needs no protection from it. */
static enum edit_step leader_of(const struct span *span)
{
    if (span->only_first == 0 || span->only_second == 0)
        return STEP_BOTH;
    return span->only_first >= span->only_second ? STEP_FIRST : STEP_SECOND;
}

unsigned char *ambiguity_leaders(const struct copy *first, const struct copy *second,
                                 const struct edit_path *path)
{
    bool *rivalled = ambiguity_find(first, second, path);
    unsigned char *leaders = rivalled ? calloc(path->count + 1, 1) : NULL;
    struct span span = {0};
    for (size_t at = 0, i = 0, j = 0; leaders && at < path->count; at++) {
        enum edit_step step = path->steps[at];
        uint32_t one = step == STEP_SECOND ? '*' : first->chars[i++].character;
        uint32_t other = step == STEP_FIRST ? '*' : second->chars[j++].character;
        span.only_first += one != '*' && one != other;
        span.only_second += other != '*' && one != other;
        if (!rivalled[i + j]) {
            if (at > span.start)
                memset(leaders + span.start, leader_of(&span), at + 1 - span.start);
            span = (struct span){.start = at + 1};
        }
    }
    free(rivalled);
    return leaders;
}
