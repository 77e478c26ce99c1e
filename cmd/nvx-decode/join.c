#include "join.h"

#include "base/util.h"
#include "cli/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* nvx-frame continues a message over a gap of up to 7 s, and marks the lost characters. */
static const double MAX_GAP_S = 7;

/* The last part so far of a recording that a later file may still continue. */
struct tail {
    struct part *part;
    size_t argument_bytes;
};

/* All parts go on one command line, and the system limits its size. */
static bool has_room(const struct tail *tail)
{
    return tail->argument_bytes < (size_t)sysconf(_SC_ARG_MAX) / 2;
}

static void append(struct tail *tail, struct part *part)
{
    if (tail->part) {
        tail->part->next = part;
        part->has_previous = true;
    }
    tail->part = part;
    tail->argument_bytes += strlen(part->path) + 1 + sizeof(char *);
}

void join_all(struct part *parts, size_t count)
{
    struct tail tail = {0};
    for (size_t i = 0; i < count; i++)
        append(&tail, &parts[i]);
}

static bool can_follow(const struct audio_info *earlier, const struct audio_info *later)
{
    double gap = audio_gap(earlier, later);
    return audio_same_dial(earlier, later) && later->start > earlier->start && gap >= 0 &&
           gap <= MAX_GAP_S;
}

/* The number of characters that two paths share at the start and at the end. */
static size_t similarity(const char *a, const char *b)
{
    size_t a_length = strlen(a), b_length = strlen(b), start = 0, end = 0;
    size_t shorter = MIN(a_length, b_length);
    while (start < shorter && a[start] == b[start])
        start++;
    while (start + end < shorter && a[a_length - 1 - end] == b[b_length - 1 - end])
        end++;
    return start + end;
}

/* Several recorders may have run at the same time. The parts from one have the most alike names. */
static struct tail *find_tail(struct tail *tails, size_t count, const struct part *part)
{
    struct tail *best = NULL;
    for (struct tail *tail = tails; tail < tails + count; tail++)
        if (can_follow(&tail->part->info, &part->info) && has_room(tail) &&
            (!best ||
             similarity(tail->part->path, part->path) > similarity(best->part->path, part->path)))
            best = tail;
    return best;
}

static int compare_starts(const void *left, const void *right)
{
    const struct part *a = *(struct part *const *)left, *b = *(struct part *const *)right;
    return a->info.start < b->info.start   ? -1
           : a->info.start > b->info.start ? 1
                                           : (a > b) - (a < b);
}

void join_by_time(struct part *parts, size_t count)
{
    struct part **timed = cli_allocated(calloc(count + 1, sizeof(struct part *)));
    struct tail *tails = cli_allocated(calloc(count + 1, sizeof *tails));
    size_t timed_count = 0, tail_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(parts[i].info.start))
            timed[timed_count++] = &parts[i];
    qsort(timed, timed_count, sizeof(struct part *), compare_starts);
    for (size_t i = 0; i < timed_count; i++) {
        for (size_t t = tail_count; t-- > 0;)
            if (audio_gap(&tails[t].part->info, &timed[i]->info) > MAX_GAP_S)
                tails[t] = tails[--tail_count];
        struct tail *tail = find_tail(tails, tail_count, timed[i]);
        if (!tail) {
            tail = &tails[tail_count++];
            *tail = (struct tail){0};
        }
        append(tail, timed[i]);
    }
    free(timed);
    free(tails);
}
