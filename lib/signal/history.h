/* A ring buffer with the last seconds of the whole band, so that a late lock loses nothing. */
#ifndef NVX_SIGNAL_HISTORY_H
#define NVX_SIGNAL_HISTORY_H

#include <complex.h>
#include <stdint.h>

enum { HISTORY_SECONDS = 20, HISTORY_MAX_READ = 8192 };

/* How the two planes (left and right, or I and Q) make one signal. Mono has only the first. */
enum downmix { DOWNMIX_LEFT, DOWNMIX_RIGHT, DOWNMIX_SUM, DOWNMIX_DIFFERENCE, DOWNMIX_IQ };

/* Sample n belongs to the time n / rate. */
struct history {
    double rate;
    int planes;
    int64_t count, size;
    int64_t blanked_until; /* no sample from this one on was blanked */
    float *rings[2];       /* each followed by a copy of its start */
    float *blanked;        /* the same, for the share of each sample that the blanker took */
};

/* NULL if memory is short. */
struct history *history_create(double rate, int planes);
void history_destroy(struct history *history);

/* blanked is NULL if the blanker took nothing from these samples. */
void history_add(struct history *history, const float *const planes[2], const float *blanked,
                 int count);

/* Up to HISTORY_MAX_READ samples in a row, from first on. Before sample 0 there is silence. */
const float *history_at(const struct history *history, int plane, int64_t first);
const float *history_blanked_at(const struct history *history, int64_t first);

/* A downmix is its first plane, plus the right plane times a weight. */
int downmix_first_plane(enum downmix downmix);
float complex downmix_right_weight(enum downmix downmix);

#endif
