#include "signal/history.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

struct history *history_create(double rate, int planes)
{
    int64_t size = (int64_t)(HISTORY_SECONDS * rate) + HISTORY_MAX_READ;
    struct history *history = malloc(sizeof *history);
    float *memory = calloc((planes + 1) * (size + HISTORY_MAX_READ), sizeof *memory);
    if (!history || !memory) {
        free(history);
        free(memory);
        return NULL;
    }
    float *last = memory + (planes - 1) * (size + HISTORY_MAX_READ);
    *history = (struct history){
        rate, planes, 0, size, -size, {memory, last}, last + size + HISTORY_MAX_READ};
    return history;
}

void history_destroy(struct history *history)
{
    if (history)
        free(history->rings[0]);
    free(history);
}

static void copy(float *to, const float *samples, int64_t first, int64_t count)
{
    if (samples)
        memcpy(to, samples + first, count * sizeof *to);
    else
        memset(to, 0, count * sizeof *to);
}

static void store(const struct history *history, float *ring, const float *samples, int count)
{
    for (int64_t done = 0, piece; done < count; done += piece) {
        int64_t at = (history->count + done) % history->size;
        piece = MIN(count - done, history->size - at);
        copy(ring + at, samples, done, piece);
        if (at < HISTORY_MAX_READ)
            copy(ring + history->size + at, samples, done, MIN(piece, HISTORY_MAX_READ - at));
    }
}

void history_add(struct history *history, const float *const planes[2], const float *blanked,
                 int count)
{
    for (int plane = 0; plane < history->planes; plane++)
        store(history, history->rings[plane], planes[plane], count);
    if (blanked)
        history->blanked_until = history->count + count;
    if (history->count < history->blanked_until + history->size) /* else the ring is all 0 */
        store(history, history->blanked, blanked, count);
    history->count += count;
}

const float *history_blanked_at(const struct history *history, int64_t first)
{
    return history->blanked + (first + history->size) % history->size;
}

const float *history_at(const struct history *history, int plane, int64_t first)
{
    return history->rings[plane] + (first + history->size) % history->size;
}

int downmix_first_plane(enum downmix downmix)
{
    return downmix == DOWNMIX_RIGHT;
}

float complex downmix_right_weight(enum downmix downmix)
{
    static const float complex weights[] = {
        [DOWNMIX_SUM] = 1, [DOWNMIX_DIFFERENCE] = -1, [DOWNMIX_IQ] = I};
    return weights[downmix];
}
