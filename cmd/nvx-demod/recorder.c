#include "recorder.h"

#include "cli/error.h"
#include "signal/lock_control.h"

#include <math.h>
#include <stdlib.h>

enum {
    MARGIN_S = 2,    /* before and after the bits, which already extend beyond the signal */
    MAX_PAUSE_S = 1, /* between two runs of bits in one file */
    LEVEL_S = 8,     /* over which the level is measured */
    MAX_LAG_S = HISTORY_SECONDS + 12, /* until a signal is reported, with the wait for its label */
    RING_S = MAX_LAG_S + MARGIN_S + 1,
    MAX_FILE_S = 30 * 60,
};

/* Positions are sample numbers. */
struct take {
    struct clip *clip; /* NULL if unused */
    struct clip_source source;
    double start; /* UTC of sample 0 */
    int64_t file_start, written, signal_end;
};

struct recorder {
    struct save_folder *folder;
    double rate;
    int planes;
    int64_t count, size;
    float (*ring)[2];
    struct take takes[LOCK_MAX_SIGNALS];
};

static int64_t samples_in(const struct recorder *recorder, double seconds)
{
    return llround(seconds * recorder->rate);
}

struct recorder *recorder_create(struct save_folder *folder, double rate, int planes)
{
    struct recorder *recorder = cli_allocated(calloc(1, sizeof *recorder));
    *recorder = (struct recorder){.folder = folder, .rate = rate, .planes = planes};
    recorder->size = samples_in(recorder, RING_S);
    recorder->ring = cli_allocated(calloc((size_t)recorder->size, sizeof *recorder->ring));
    return recorder;
}

/* It looks ahead, so that the gain is right before a signal begins. Static crashes count little. */
static double level(const struct recorder *recorder, int64_t from)
{
    enum { STRIDE = 61 }; /* some of the samples are enough */
    int64_t to = MIN(from + samples_in(recorder, LEVEL_S), recorder->count), count = 0;
    int64_t first = to - samples_in(recorder, LEVEL_S);
    double sum = 0;
    for (int64_t at = MAX(first, MAX(recorder->count - recorder->size, 0)); at < to;
         at += STRIDE, count++) {
        const float *frame = recorder->ring[at % recorder->size];
        sum += fabsf(frame[0]) + fabsf(frame[1]);
    }
    return count ? sum / (double)count : 0;
}

static void open_file(struct recorder *recorder, struct take *take)
{
    take->file_start = take->written;
    take->clip = clip_open(recorder->folder, &take->source,
                           round(take->start + (double)take->written / recorder->rate));
}

static void close_file(struct take *take)
{
    if (take->clip)
        clip_close(take->clip);
    take->clip = NULL;
}

/* A file must be small beside the folder's limit. nvx-decode joins the parts of a long one. */
static int64_t max_file_samples(const struct recorder *recorder)
{
    double fitting_s = recorder->folder->limit_bytes / 2 / (CLIP_RATE * sizeof(int16_t));
    return samples_in(recorder, floor(fmin(MAX_FILE_S, fitting_s)));
}

static void write_new_samples(struct recorder *recorder, struct take *take)
{
    int64_t end = MIN(take->signal_end + samples_in(recorder, MARGIN_S), recorder->count);
    while (take->written < end) {
        if (take->written - take->file_start >= max_file_samples(recorder)) {
            close_file(take);
            open_file(recorder, take);
        }
        int64_t at = take->written % recorder->size;
        int count = (int)MIN(MIN(end - take->written, recorder->size - at), CLIP_MAX_BLOCK);
        clip_write(take->clip, (const float(*)[2])recorder->ring + at, count,
                   level(recorder, take->written));
        take->written += count;
    }
}

static void finish_take(struct recorder *recorder, struct take *take)
{
    if (take->clip)
        write_new_samples(recorder, take);
    close_file(take);
}

void recorder_add(struct recorder *recorder, const float *const planes[2], int count)
{
    for (int n = 0; n < count; n++, recorder->count++)
        for (int plane = 0; plane < recorder->planes; plane++)
            recorder->ring[recorder->count % recorder->size][plane] = planes[plane][n];
    for (struct take *take = recorder->takes; take < recorder->takes + COUNT(recorder->takes);
         take++)
        if (take->clip && recorder->count > take->signal_end + samples_in(recorder, MAX_LAG_S))
            finish_take(recorder, take);
}

/* The take that this signal continues; else a free one; else the one that ended first. */
static struct take *find_take(struct recorder *recorder, const struct clip_source *source)
{
    struct take *spare = recorder->takes;
    for (struct take *take = recorder->takes; take < recorder->takes + COUNT(recorder->takes);
         take++) {
        if (take->clip && clip_covers(take->clip, source))
            return take;
        if (spare->clip && (!take->clip || take->signal_end < spare->signal_end))
            spare = take;
    }
    finish_take(recorder, spare);
    return spare;
}

void recorder_keep(struct recorder *recorder, const struct clip_source *source, double start,
                   double from, double to)
{
    struct take *take = find_take(recorder, source);
    if (samples_in(recorder, from - MAX_PAUSE_S) > take->signal_end)
        finish_take(recorder, take);
    if (!take->clip) {
        /* The file begins on a whole second, so that the time in its name is exact. */
        int64_t first = samples_in(recorder, floor(start + from - MARGIN_S) - start);
        *take = (struct take){.source = *source,
                              .start = start,
                              .written = MAX(first, MAX(recorder->count - recorder->size, 0))};
        open_file(recorder, take);
    }
    take->signal_end = MAX(take->signal_end, samples_in(recorder, to));
    write_new_samples(recorder, take);
}

void recorder_break(struct recorder *recorder)
{
    for (size_t i = 0; recorder && i < COUNT(recorder->takes); i++)
        finish_take(recorder, &recorder->takes[i]);
}

void recorder_destroy(struct recorder *recorder)
{
    recorder_break(recorder);
    if (recorder)
        free(recorder->ring);
    free(recorder);
}
