/*
 * Segmentation by CUSUM and matched filters: cuts a stream of soft symbols into the receptions of
 * single messages, at signal levels where their headers cannot be read.
 *
 * A segment ends in long phasing, after NNNN, before ZCZC, and where the signal ends. It keeps a
 * few symbols beyond the cut, so that a misplaced cut loses no text.
 */
#ifndef NVX_SITOR_SEGMENTER_H
#define NVX_SITOR_SEGMENTER_H

#include "sitor/sync.h"

#include <stddef.h>

enum {
    SEGMENT_MAX_LENGTH = 8192, /* symbols, or 19 minutes */
    COST_PER_NAT = 4,
    COST_MAX = 63,
};

struct segment {
    size_t length;
    /* For each symbol and code: how much lower its log-likelihood is than the highest. */
    uint8_t costs[SEGMENT_MAX_LENGTH][CCIR_CODES];
    double time;   /* of the first symbol, or NaN */
    double snr_db; /* the mean, or NaN */
};

/* Starts as zeros, with the first two members set. */
struct segmenter {
    void (*output)(void *context, const struct segment *segment);
    void *context;

    struct segment segment;
    struct {
        double time, snr_db;
    } receptions[SEGMENT_MAX_LENGTH];
    float idle_score;
    int idle_count;
    int until_cut; /* symbols, after NNNN */
};

void segmenter_add(struct segmenter *segmenter, const struct soft_symbol *symbol, double time,
                   double snr_db);

/* The signal has ended. */
void segmenter_finish(struct segmenter *segmenter);

/* The cost of a likelihood that is this share of the highest. */
uint8_t segment_cost(double share);

/* The reverse, for a cost below 128: e^(-cost / COST_PER_NAT), from two tables for speed. */
static inline float segment_likelihood(unsigned cost)
{
    static const float low[8] = {1,        0.7788f, 0.60653f, 0.47237f,
                                 0.36788f, 0.2865f, 0.22313f, 0.17377f};
    static const float high[16] = {1,           0.13534f,    0.018316f,   0.0024788f,
                                   0.00033546f, 4.54e-05f,   6.1442e-06f, 8.3153e-07f,
                                   1.1254e-07f, 1.523e-08f,  2.0612e-09f, 2.7895e-10f,
                                   3.7751e-11f, 5.1091e-12f, 6.9144e-13f, 9.3576e-14f};
    return low[cost % 8] * high[cost / 8];
}

#endif
