#include "combine/soft_copy.h"

#include "base/util.h"
#include "message/error_burst.h"

#include <stdlib.h>

/* Probabilities. Phasing comes in runs of four or more, about once in 200 symbols. */
static const double IDLE_BEGINS = 0.005, IDLE_GOES_ON = 0.75, IDLE_AT_EDGE = 0.5;
static const double SURELY_IDLE = 0.98;

static double mean_text_likelihood(const uint8_t costs[CCIR_CODES])
{
    double sum = 0;
    for (int i = 0; i < NOTHING; i++)
        sum += segment_likelihood(costs[i]);
    return sum / NOTHING;
}

/* The likelihood ratio of phasing against traffic. Alpha and beta are the rarer idle signals. */
static double idle_ratio(const uint8_t costs[CCIR_CODES])
{
    double idle = 0;
    for (int i = NOTHING; i < CCIR_CODES; i++)
        idle += (i == CCIR_RQ_INDEX ? 0.8 : 0.1) * segment_likelihood(costs[i]);
    return idle / mean_text_likelihood(costs);
}

/* The forward-backward algorithm, in odds. Gives the probability that each symbol is phasing. */
static void find_idle(const struct segment *segment, double *idle)
{
    double odds = IDLE_AT_EDGE / (1 - IDLE_AT_EDGE);
    for (size_t at = 0; at < segment->length; at++) {
        idle[at] = odds *= idle_ratio(segment->costs[at]);
        odds = (odds * IDLE_GOES_ON + IDLE_BEGINS) / (odds * (1 - IDLE_GOES_ON) + 1 - IDLE_BEGINS);
    }
    odds = 1;
    for (size_t at = segment->length; at-- > 0;) {
        idle[at] = idle[at] * odds / (1 + idle[at] * odds);
        odds *= idle_ratio(segment->costs[at]);
        odds = (odds * IDLE_GOES_ON + 1 - IDLE_GOES_ON) / (odds * IDLE_BEGINS + 1 - IDLE_BEGINS);
    }
}

static struct soft_value value_of(const uint8_t costs[CCIR_CODES], double idle)
{
    struct soft_value value = {0};
    double likelihood[VALUES], scale = (1 - idle) / mean_text_likelihood(costs);
    for (int i = 0; i < NOTHING; i++) {
        likelihood[i] = scale * segment_likelihood(costs[i]);
        value.likeliest = costs[i] < costs[value.likeliest] ? (uint8_t)i : value.likeliest;
    }
    likelihood[NOTHING] = MAX(idle, PRIOR_LOSS) / PRIOR_NOTHING;
    double highest = MAX(likelihood[NOTHING], likelihood[value.likeliest]);
    for (int i = 0; i < VALUES; i++)
        value.costs[i] = segment_cost(likelihood[i] / highest);
    return value;
}

struct soft_copy *soft_copy_create(const struct segment *segment, double khz,
                                   unsigned long long source)
{
    double *idle = malloc((segment->length + 1) * sizeof *idle);
    if (!idle)
        return NULL;
    find_idle(segment, idle);
    struct soft_copy head = {
        .origin = {khz, segment->time, (double)segment->length * CHARACTER_SECONDS, source},
        .snr_db = segment->snr_db,
    };
    for (size_t at = 0; at < segment->length; at++)
        head.length += idle[at] < SURELY_IDLE;
    struct soft_copy *copy = malloc(soft_copy_bytes(&head));
    if (copy) {
        *copy = head;
        for (size_t at = 0, count = 0; at < segment->length; at++)
            if (idle[at] < SURELY_IDLE)
                copy->values[count++] = value_of(segment->costs[at], idle[at]);
    }
    free(idle);
    return copy;
}

bool soft_copy_is_clean(const struct soft_copy *copy)
{
    enum { EXCLUDED = 7 * COST_PER_NAT }; /* odds of 1 in 1,000 */
    for (const struct soft_value *at = copy->values; at < copy->values + copy->length; at++)
        for (int i = 0; i < NOTHING && at->costs[NOTHING] > 0; i++)
            if (i != at->likeliest && at->costs[i] < EXCLUDED)
                return false;
    return true;
}

size_t soft_copy_bytes(const struct soft_copy *copy)
{
    return sizeof *copy + copy->length * sizeof *copy->values;
}
