/* The timestamps that other decoders and terminal programs write in their logs. */
#ifndef NVX_FRAME_TIMESTAMP_H
#define NVX_FRAME_TIMESTAMP_H

#include <stdbool.h>
#include <stddef.h>

struct timestamp {
    size_t length; /* of the prefix, with its brackets, a level and one blank; 0 if there is none */
    double time;   /* NaN if the date could be day first or month first, as 03/04/2026 could */
    bool has_zone;
    bool distinct; /* it has seconds or brackets, which the times in a broadcast do not have */
};

/* Completes a timestamp that has no year or no date: it is the next after, or the last before. */
struct time_hint {
    double time;
    enum { HINT_BEFORE = -1, HINT_AFTER = 1 } direction;
};

/* The timestamp at the start of a line that input_text_clean gave. A time with no zone is read as
 * UTC. */
struct timestamp timestamp_read(const char *line, struct time_hint hint);

#endif
