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
    MAX_CANDIDATES = DSC_HISTORY_BITS / OPENING_BITS + 1,
};

/* The symbols of an opening: the phasing of the RX slots, that of the DX slots, and the formats. */
enum { KNOWN_DX = RX_PHASING, KNOWN_FORMATS, KNOWN = KNOWN_FORMATS + DSC_FORMATS };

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
 * Limits for the best likelihood ratio in a slot, which is at most 1024. A slot is clean above the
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
    int64_t count, heard_count; /* the second leaves out the padding after the run */
    int64_t taken_until;        /* the end of the last sure call */
    struct bit_probability bits[DSC_HISTORY_BITS];
    float known[DSC_HISTORY_BITS][2]
               [KNOWN]; /* of the slot that begins at a bit; upright and inverted */
    struct candidate candidates[MAX_CANDIDATES];
    int candidate_count;
    struct dsc_likelihoods heard;
};

static size_t ring(int64_t bit)
{
    return (size_t)((uint64_t)bit % DSC_HISTORY_BITS);
}

static float likelihood_of(const struct dsc_receiver *receiver, int64_t start, bool inverted,
                           unsigned symbol)
{
    unsigned highs = inverted ? dsc_word(symbol) : ~dsc_word(symbol);
    double likelihood = 1;
    for (int i = start < 0 ? (int)-start : 0; i < DSC_BITS && start + i < receiver->heard_count;
         i++) {
        const struct bit_probability *bit = &receiver->bits[ring(start + i)];
        float high = i == 0 ? bit->high : bit->high_after[highs >> (i - 1) & 1];
        likelihood *= 2 * (highs >> i & 1 ? high : 1 - high);
    }
    return (float)likelihood;
}

static float with_corruption(float likelihood, float corrupt)
{
    return (1 - corrupt) * likelihood + corrupt;
}

static void note_known(struct dsc_receiver *receiver, int64_t start)
{
    for (int i = 0; i < KNOWN; i++) {
        int symbol = i < KNOWN_DX    ? DSC_PHASING_RX - i
                     : i == KNOWN_DX ? DSC_PHASING_DX
                                     : dsc_formats[i - KNOWN_FORMATS];
        for (int inverted = 0; inverted < 2; inverted++)
            receiver->known[ring(start)][inverted][i] = with_corruption(
                likelihood_of(receiver, start, inverted, (unsigned)symbol), CORRUPT);
    }
}

static double known_in(const struct dsc_receiver *receiver, const struct candidate *at, int slot,
                       int i)
{
    int64_t start = at->start + (int64_t)slot * DSC_BITS;
    return start <= -DSC_BITS ? 1 : receiver->known[ring(start)][at->inverted][i];
}

static struct candidate correlate_opening(const struct dsc_receiver *receiver, int64_t start,
                                          bool inverted)
{
    struct candidate at = {.start = start, .inverted = inverted};
    double phasing = 1, formats = 0;
    for (int slot = 0; slot < DSC_FIRST_SLOT; slot += 2)
        phasing *= known_in(receiver, &at, slot, KNOWN_DX);
    for (int i = 0; i < RX_PHASING; i++)
        phasing *= known_in(receiver, &at, 2 * i + 1, i);
    for (int i = KNOWN_FORMATS; i < KNOWN; i++) {
        double format = 1;
        for (int slot = DSC_FIRST_SLOT; slot <= DSC_FIRST_SLOT + 2; slot += 2)
            format *= known_in(receiver, &at, slot, i) *
                      known_in(receiver, &at, slot + DSC_REPEAT_SLOTS, i);
        formats += format / DSC_FORMATS;
    }
    at.phasing = log(phasing);
    at.format = log(formats);
    return at;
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
    note_known(receiver, receiver->count - DSC_BITS);
    for (int inverted = 0; inverted < 2; inverted++)
        consider(receiver, correlate_opening(receiver, receiver->count - OPENING_BITS, inverted));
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
    receiver->bits[ring(receiver->heard_count++)] = bit_probability_of(bit);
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
