#include "sitor/segmenter.h"

#include "base/util.h"

#include <math.h>
#include <string.h>

/* In symbols. */
enum {
    LONG_IDLE = 12, /* phasing inside a message has 4 */
    OVERLAP = 8,    /* also lets the characters of a message go out before its segment */
    MIN_TEXT = 16,  /* a header and NNNN have more */
    DELIMITER = 5,
};

/* In nats. Other symbols reach a score of x at most once in e^x tries. */
static const float DETECTED = 10, MAX_IDLE_SCORE = 20;

uint8_t segment_cost(double share)
{
    if (!(share > exp(-(double)COST_MAX / COST_PER_NAT)))
        return COST_MAX;
    return (uint8_t)(int)rint(-COST_PER_NAT * log(share));
}

/* The log-likelihood ratio of one code against any code. */
static float llr_of(const uint8_t costs[CCIR_CODES], int index)
{
    float sum = 0;
    for (int i = 0; i < CCIR_CODES; i++)
        sum += segment_likelihood(costs[i]);
    return logf(CCIR_CODES * segment_likelihood(costs[index]) / sum);
}

static float idle_llr(const uint8_t costs[CCIR_CODES])
{
    bool is_rq = costs[CCIR_RQ_INDEX] <= costs[CCIR_ALPHA_INDEX];
    return llr_of(costs, is_rq ? CCIR_RQ_INDEX : CCIR_ALPHA_INDEX) - logf(2);
}

static bool ends_with(const struct segment *segment, const char delimiter[DELIMITER])
{
    float llr = 0, most = logf(CCIR_CODES); /* that one symbol can add */
    if (segment->length < DELIMITER)
        return false;
    for (size_t i = 0; i < DELIMITER && llr + (float)(DELIMITER - i) * most > DETECTED; i++) {
        uint8_t code = ccir_code((uint32_t)delimiter[i], CASE_LETTERS, false);
        const uint8_t *found = memchr(ccir_codes, code, CCIR_CODES);
        llr += llr_of(segment->costs[segment->length - DELIMITER + i], (int)(found - ccir_codes));
    }
    return llr > DETECTED;
}

/* Writes all but the last `unsent` symbols, and starts the next segment with the last `kept`. */
static void cut(struct segmenter *segmenter, size_t unsent, size_t kept)
{
    struct segment *segment = &segmenter->segment;
    size_t length = segment->length, text = 0;
    segment->length -= unsent;
    segment->time = segmenter->receptions[0].time;
    segment->snr_db = 0;
    for (size_t i = 0; i < segment->length; i++) {
        text += idle_llr(segment->costs[i]) < 0;
        segment->snr_db += segmenter->receptions[i].snr_db / (double)segment->length;
    }
    if (text >= MIN_TEXT)
        segmenter->output(segmenter->context, segment);

    segment->length = kept = MIN(kept, length);
    memmove(segment->costs, segment->costs + length - kept, kept * sizeof *segment->costs);
    memmove(segmenter->receptions, segmenter->receptions + length - kept,
            kept * sizeof *segmenter->receptions);
    segmenter->idle_count = segmenter->until_cut = 0;
}

static bool is_long_idle(struct segmenter *segmenter, const uint8_t costs[CCIR_CODES])
{
    float llr = idle_llr(costs);
    segmenter->idle_score = CLAMP(segmenter->idle_score + llr, 0, MAX_IDLE_SCORE);
    segmenter->idle_count = segmenter->idle_score > 0 ? segmenter->idle_count + (llr > 0) : 0;
    return segmenter->idle_count >= LONG_IDLE && segmenter->idle_score > DETECTED;
}

void segmenter_add(struct segmenter *segmenter, const struct soft_symbol *symbol, double time,
                   double snr_db)
{
    struct segment *segment = &segmenter->segment;
    segmenter->receptions[segment->length].time = time;
    segmenter->receptions[segment->length].snr_db = snr_db;
    uint8_t *costs = segment->costs[segment->length++];
    float highest = symbol->likelihood[soft_symbol_likeliest(symbol)];
    for (int i = 0; i < CCIR_CODES; i++)
        costs[i] = symbol->cut ? 0 : segment_cost(symbol->likelihood[i] / highest);

    if (is_long_idle(segmenter, costs) || segment->length == SEGMENT_MAX_LENGTH)
        cut(segmenter, 0, OVERLAP);
    else if (ends_with(segment, "ZCZC "))
        cut(segmenter, DELIMITER, OVERLAP);
    else if (ends_with(segment, "NNNN\r"))
        segmenter->until_cut = OVERLAP;
    else if (segmenter->until_cut > 0 && --segmenter->until_cut == 0)
        cut(segmenter, OVERLAP - 1, OVERLAP);
}

void segmenter_finish(struct segmenter *segmenter)
{
    cut(segmenter, 0, 0);
    segmenter->idle_score = 0;
}
