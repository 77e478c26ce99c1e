#include "message/slip.h"

#include <stdlib.h>

enum { ANCHOR = 2 }; /* so many characters alike in a row fix the alignment */

/* The steps between two anchors. */
struct span {
    size_t start;
    long lead; /* by how many more the first copy has characters that only it can read */
    bool slipped;
};

/* Of the characters that only one copy can read, keeps the marks on those of the poorer copy. */
static void settle(unsigned char *silenced, const struct span *span, size_t end)
{
    enum path_step poorer = span->lead >= 0 ? STEP_SECOND : STEP_FIRST;
    for (size_t at = span->start; at < end; at++)
        if (!span->slipped || silenced[at] != poorer)
            silenced[at] = STEP_BOTH;
}

/* What a copy has at a step: '*' also for a gap that could hide a character, else 0 for a gap. */
static uint32_t reading(const struct copy *copy, size_t at, bool present)
{
    return present ? copy->letters[at].character : copy_gap_weight(copy, at) == 0 ? '*' : 0;
}

static bool is_past_cut(const struct copy *copy, size_t at)
{
    return at == copy->length && !copy->whole;
}

unsigned char *slip_silenced(const struct copy *first, const struct copy *second,
                             const struct path *path)
{
    unsigned char *silenced = calloc(path->count + 1, 1);
    if (!silenced)
        return NULL;
    struct span span = {0};
    size_t at = 0;
    for (size_t i = 0, j = 0, alike = 0;
         !is_past_cut(first, i) && !is_past_cut(second, j) && at < path->count; at++) {
        enum path_step step = path->steps[at];
        uint32_t one = reading(first, i, step != STEP_SECOND);
        uint32_t other = reading(second, j, step != STEP_FIRST);
        if (one && other && (one == '*') != (other == '*')) {
            silenced[at] = other == '*' ? STEP_FIRST : STEP_SECOND;
            span.lead += other == '*' ? 1 : -1;
        }
        span.slipped |= step != STEP_BOTH;
        alike = one == other && one != '*' ? alike + 1 : 0;
        if (alike >= ANCHOR) {
            settle(silenced, &span, at);
            span = (struct span){.start = at};
        }
        i += step != STEP_SECOND;
        j += step != STEP_FIRST;
    }
    settle(silenced, &span, at);
    return silenced;
}
