#include "dsc/dsc_receiver.h"

#include "dsc/dsc_decoder.h"
#include "sitor/diversity.h"

#include <math.h>
#include <stdlib.h>

enum {
    OPENING_SLOTS = DSC_FIRST_SLOT + 2 + DSC_REPEAT_SLOTS + 1, /* to the format's last copy */
    OPENING_BITS = OPENING_SLOTS * DSC_BITS,
    SHORTEST_COUNT = 10,
    RX_PHASING = 8,
    FORMAT_COPIES = 4,
    MAX_RATIO = 1 << DSC_BITS, /* the likelihood ratio of a slot with no doubt */
    MAX_CANDIDATES = DSC_HISTORY_BITS / OPENING_BITS + 1,
};

/*
 * Log-likelihood ratios against random bits, in nats. Random bits reach a ratio of n at no more
 * than one position in e^n. A day has e^17 positions, so by derivation noise passes CALL_LLR less
 * than once in 100,000 years. CANDIDATE_LLR is a chosen value, which only limits the work.
 */
static const double CANDIDATE_LLR = 9, CALL_LLR = 35;
static const double MIN_BODY_LLR = 4; /* nats, chosen: phasing alone is not reported */

/*
 * The prior that a slot is corrupt, however confident its bits look: in general; for a clean copy
 * whose other copy has faded; and for that faded copy. Chosen values, checked with
 * tests/bench/dsc-calls.
 */
static const float CORRUPT = 0.003f, CORRUPT_IF_CLEAN = 1e-4f, CORRUPT_IF_FADED = 0.9f;

/*
 * Limits for the best likelihood ratio in a slot. A slot is clean above the
 * first, and faded below the second. Below the third its bits are confident but are no symbol,
 * which shows interference. Chosen values.
 */
static const float CLEAN_RATIO = 1000, FADED_RATIO = 200, JAMMED_RATIO = 0.1f;
enum { STRONG_CALL_SLOTS = 24 }; /* clean slots, of the 40 in the shortest call */

struct candidate {
    int64_t start;
    bool inverted;
    double phasing, format; /* the evidence of each */
};

struct dsc_receiver {
    struct dsc_sink sink;
    unsigned words[DSC_SYMBOLS];
    int64_t count, heard_count; /* the second leaves out the padding after the run */
    int64_t taken_until;        /* the end of the last sure call */
    struct bit_likelihood bits[DSC_HISTORY_BITS];
    float dx_phasing[DSC_HISTORY_BITS][2]; /* in the slot that begins at a bit, for each polarity */
    struct candidate candidates[MAX_CANDIDATES];
    int candidate_count;
    struct dsc_likelihoods heard;
};

static size_t ring(int64_t bit)
{
    return (size_t)((uint64_t)bit % DSC_HISTORY_BITS);
}

/* A bit before or after the signal says nothing. */
static float likelihood_of(const struct dsc_receiver *receiver, int64_t start, bool inverted,
                           unsigned symbol)
{
    unsigned highs = receiver->words[symbol] ^ (inverted ? 0 : ~0U);
    bool whole = start >= 0 && start + DSC_BITS <= receiver->heard_count;
    double likelihood = 1;
#pragma GCC unroll 10
    for (int i = 0; i < DSC_BITS; i++) {
        const struct bit_likelihood *bit = &receiver->bits[ring(start + i)];
        if (whole || (start + i >= 0 && start + i < receiver->heard_count))
            likelihood *= (i == 0 ? bit->alone : bit->after[highs >> (i - 1) & 1])[highs >> i & 1];
    }
    return (float)likelihood;
}

static float with_corruption(float likelihood, float corrupt)
{
    return (1 - corrupt) * likelihood + corrupt;
}

static float symbol_in(const struct dsc_receiver *receiver, const struct candidate *at, int slot,
                       unsigned symbol)
{
    int64_t start = at->start + (int64_t)slot * DSC_BITS;
    return with_corruption(likelihood_of(receiver, start, at->inverted, symbol), CORRUPT);
}

/* False as soon as the remaining slots cannot lift the evidence to CANDIDATE_LLR. */
static bool correlate_opening(const struct dsc_receiver *receiver, struct candidate *at)
{
    double phasing = 1, formats = 0;
    for (int slot = 0; slot < DSC_FIRST_SLOT; slot += 2) {
        int64_t start = at->start + (int64_t)slot * DSC_BITS;
        phasing *= start <= -DSC_BITS ? 1 : receiver->dx_phasing[ring(start)][at->inverted];
    }
    double most_to_come = pow(MAX_RATIO, RX_PHASING + FORMAT_COPIES);
    for (int i = 0; i < RX_PHASING; i++) {
        phasing *= symbol_in(receiver, at, 2 * i + 1, (unsigned)(DSC_PHASING_RX - i));
        most_to_come /= MAX_RATIO;
        if (phasing * most_to_come < exp(CANDIDATE_LLR))
            return false;
    }
    for (int i = 0; i < DSC_FORMATS; i++) {
        double format = 1;
        for (int slot = DSC_FIRST_SLOT; slot <= DSC_FIRST_SLOT + 2; slot += 2)
            format *= (double)symbol_in(receiver, at, slot, dsc_formats[i]) *
                      symbol_in(receiver, at, slot + DSC_REPEAT_SLOTS, dsc_formats[i]);
        formats += format / DSC_FORMATS;
    }
    at->phasing = log(phasing);
    at->format = log(formats);
    return true;
}

static double opening_of(const struct candidate *candidate)
{
    return candidate->phasing + candidate->format;
}

/*
 * The phasing partly matches itself a few slots later, and so may the symbols of a call. Of two
 * overlapping candidates, the weaker is dropped. If both are certain, both stay, because a call may
 * break off.
 */
static void consider(struct dsc_receiver *receiver, struct candidate candidate)
{
    double opening = opening_of(&candidate);
    if (opening < CANDIDATE_LLR || candidate.start < receiver->taken_until - 2L * DSC_BITS)
        return;
    while (receiver->candidate_count > 0) {
        const struct candidate *last = &receiver->candidates[receiver->candidate_count - 1];
        if (candidate.start - last->start >= OPENING_BITS &&
            fmin(opening, opening_of(last)) >= CALL_LLR)
            break;
        if (opening <= opening_of(last))
            return;
        receiver->candidate_count--;
    }
    receiver->candidates[receiver->candidate_count++] = candidate;
}

static float corruption_of(const float best[DSC_MAX_SLOTS], int slot, bool strong_call)
{
    int other = slot % 2 ? slot - DSC_REPEAT_SLOTS : slot + DSC_REPEAT_SLOTS;
    if (other < DSC_FIRST_SLOT || other >= DSC_MAX_SLOTS || slot + 1 == DSC_MAX_SLOTS)
        return CORRUPT;
    /* One in eight words of interference is a valid symbol. */
    bool in_interference = fminf(best[slot - 1], best[slot + 1]) < JAMMED_RATIO;
    if (best[slot] > CLEAN_RATIO && best[other] < FADED_RATIO && !in_interference)
        return CORRUPT_IF_CLEAN;
    /* At the edges of a deep fade, the demodulator's confidence is not reliable. */
    bool faded = best[slot] < FADED_RATIO && best[slot] > JAMMED_RATIO;
    return faded && (strong_call || best[other] > CLEAN_RATIO) ? CORRUPT_IF_FADED : CORRUPT;
}

static void compute_likelihoods(struct dsc_receiver *receiver, const struct candidate *candidate)
{
    float(*likelihood)[DSC_SYMBOLS] = receiver->heard.likelihood;
    float best[DSC_MAX_SLOTS] = {[DSC_FIRST_SLOT - 1] = 1};
    int clean = 0;
    for (int slot = DSC_FIRST_SLOT; slot < DSC_MAX_SLOTS; slot++) {
        int64_t start = candidate->start + (int64_t)slot * DSC_BITS;
        for (unsigned symbol = 0; symbol < DSC_SYMBOLS; symbol++) {
            likelihood[slot][symbol] = likelihood_of(receiver, start, candidate->inverted, symbol);
            best[slot] = fmaxf(best[slot], likelihood[slot][symbol]);
        }
        clean += best[slot] > CLEAN_RATIO;
    }
    for (int slot = DSC_FIRST_SLOT; slot < DSC_MAX_SLOTS; slot++) {
        float corrupt = corruption_of(best, slot, clean >= STRONG_CALL_SLOTS);
        for (unsigned symbol = 0; symbol < DSC_SYMBOLS; symbol++)
            likelihood[slot][symbol] = with_corruption(likelihood[slot][symbol], corrupt);
    }
}

static void report(struct dsc_receiver *receiver, const struct candidate *candidate)
{
    struct dsc_call call;
    double body = fmax(dsc_decode(&receiver->heard, &call), candidate->format);
    if (body < MIN_BODY_LLR || candidate->phasing + body < CALL_LLR)
        return;
    if (!call.damaged)
        receiver->taken_until = candidate->start + (int64_t)dsc_slots(call.count) * DSC_BITS;
    receiver->sink.call(receiver->sink.context, &call, candidate->start);
}

/* True when the candidate has been dealt with. */
static bool try_decode(struct dsc_receiver *receiver, const struct candidate *candidate)
{
    int bits = (int)(receiver->count - candidate->start), slots = bits / DSC_BITS;
    if (bits % (2 * DSC_BITS) != 0 || slots < dsc_slots(SHORTEST_COUNT))
        return false;
    compute_likelihoods(receiver, candidate);
    if (slots < DSC_MAX_SLOTS && !dsc_has_ended(&receiver->heard, slots))
        return false;
    report(receiver, candidate);
    return true;
}

static void step(struct dsc_receiver *receiver)
{
    receiver->count++;
    for (int inverted = 0; inverted < 2; inverted++) {
        struct candidate at = {.start = receiver->count - OPENING_BITS, .inverted = inverted};
        receiver->dx_phasing[ring(receiver->count - DSC_BITS)][inverted] =
            symbol_in(receiver, &at, OPENING_SLOTS - 1, DSC_PHASING_DX);
        if (correlate_opening(receiver, &at))
            consider(receiver, at);
    }
    int kept = 0;
    for (int i = 0; i < receiver->candidate_count; i++)
        if (!try_decode(receiver, &receiver->candidates[i]))
            receiver->candidates[kept++] = receiver->candidates[i];
    receiver->candidate_count = kept;
}

struct dsc_receiver *dsc_receiver_create(struct dsc_sink sink)
{
    struct dsc_receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver) {
        receiver->sink = sink;
        for (unsigned symbol = 0; symbol < DSC_SYMBOLS; symbol++)
            receiver->words[symbol] = dsc_word(symbol);
        receiver->taken_until = -OPENING_BITS;
    }
    return receiver;
}

void dsc_receiver_destroy(struct dsc_receiver *receiver)
{
    free(receiver);
}

void dsc_receiver_bit(struct dsc_receiver *receiver, const struct soft_bit *bit)
{
    receiver->bits[ring(receiver->heard_count++)] = bit_likelihood_of(bit);
    step(receiver);
}

void dsc_receiver_finish(struct dsc_receiver *receiver)
{
    /* One format specifier is enough to tell of a distress alert. */
    for (int i = 0; receiver->heard_count > 0 && i < OPENING_BITS - DSC_FIRST_SLOT * DSC_BITS; i++)
        step(receiver);
    for (int i = 0; i < receiver->candidate_count; i++) {
        compute_likelihoods(receiver, &receiver->candidates[i]);
        report(receiver, &receiver->candidates[i]);
    }
    receiver->candidate_count = 0;
    receiver->count = receiver->heard_count = 0;
    receiver->taken_until = -OPENING_BITS;
}
