#include "message/error_burst.h"

#include "base/utf8.h"
#include "message/message.h"

#include <stdlib.h>

/*
 * The balance gains 67 for each mark and loses 33 for each other character, so it rises exactly
 * over the runs that are more than 33 % marks.
 */
struct start {
    size_t at;
    long long balance;
};

/* Binary search. The balances of the starts fall, and the last is below the given balance. */
static size_t earliest_below(const struct start *starts, size_t count, long long balance)
{
    size_t low = 0, high = count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (starts[middle].balance < balance)
            high = middle;
        else
            low = middle + 1;
    }
    return starts[low].at;
}

struct error_burst error_burst_worst(const char *text, char mark)
{
    size_t length = utf8_length(text), count = 0;
    struct start *starts = malloc((length + 1) * sizeof *starts);
    if (!starts)
        return (struct error_burst){0, length};

    struct error_burst worst = {0};
    long long balance = 0;
    for (size_t at = 0; at < length; at++) {
        if (utf8_next(&text) != (uint32_t)mark) {
            balance -= CER_USABLE;
            continue;
        }
        if (count == 0 || balance < starts[count - 1].balance)
            starts[count++] = (struct start){at, balance};
        balance += 100 - CER_USABLE;
        size_t first = earliest_below(starts, count, balance);
        if (at + 1 - first > worst.length)
            worst = (struct error_burst){first, at + 1 - first};
    }
    free(starts);
    return worst;
}

double error_burst_worst_s(const char *text, char mark)
{
    return (double)error_burst_worst(text, mark).length * CHARACTER_SECONDS;
}
