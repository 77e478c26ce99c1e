#include "sitor/sync.h"

#include "base/util.h"
#include "sitor/diversity.h"

#include <math.h>
#include <stdlib.h>

/* In bits. A position is the number of the bit that ends a repeat. */
enum {
    PAIR = SITOR_PAIR_BITS,
    REPEAT = SITOR_REPEAT_BITS,
    SETTLED = 3 * PAIR,        /* a pair this old is decided */
    LONGEST_SLIP = 5 * PAIR,   /* a slip spoils the pairs that straddle it */
    LONGEST_BURST = 9 * PAIR,  /* the pairs that a burst can touch, leaving one copy of most */
    LONGEST_DELAY = 36 * PAIR, /* common letters can all stay valid when read one bit late */
    PAUSE = 7 * PAIR,
    LONGEST_FADE = 50 * PAIR, /* more could hide the end of a message and the next header */
    TRACEBACK = SITOR_SYNC_MEMORY - LONGEST_FADE - 2 * REPEAT,
    RECENT = 64,
};

/*
 * Log-likelihood penalties, in nats. Random bits reach a score of x about once in e^x tries, which
 * sets START_PENALTY. The others are chosen values, checked by tests/channel/sweep.
 */
static const double SLIP_PENALTY = 12, FADE_PENALTY = 17, START_PENALTY = 26;
static const double PAIR_PENALTY = 0.4; /* so that a path does not grow on noise */
static const float OUTLIER_IN_SLIP = 0.1f, TREND_SMOOTHING = 1.0f / 16;

/*
 * A loss of whole pairs leaves the timing intact. Its only trace is that the two or three pairs
 * across it hold different codes in DX and RX. These limits for sitor_conflict mark such a cut: for
 * one pair in a strong signal, for the product of two neighbours, and for a pair in a slip. They
 * are tuned by the cuts scene of tests/channel/traffic, and by tests/channel/sweep.
 */
static const float CUT_IN_ONE = 25, CUT_IN_TWO = 1100, CUT_IN_SLIP = 10;
static const float STRONG_TREND = 5.8f;    /* mean nats of a pair; a perfect signal has 6.1 */
static const float ANY_CODE_IN_CUT = 0.1f; /* of the likeliest code: a lost one may be a shift */

struct place {
    int64_t position; /* 0 means none */
    int inverted;
};

struct node {
    double score;
    float llr, trend; /* the second is a running mean of the first, in this alignment */
    float validity;   /* of the better of its two slots */
    struct place from;
};

struct survivor {
    struct place place;
    double score;
};

struct sitor_sync {
    struct symbol_sink sink;
    int64_t next; /* counts from SITOR_SYNC_MEMORY, so that the bits before the first say nothing */
    struct bit_probability bits[SITOR_SYNC_MEMORY];
    struct node nodes[SITOR_SYNC_MEMORY][2];
    struct sitor_slot recent[RECENT][2];
    struct survivor best;
    struct survivor earlier[CCIR_BITS]; /* the best as it stood at each of the last bits */
    struct place decided;
    enum { ALPHAS_NONE, ALPHAS_SEEN, ALPHAS_SLIPPED } alphas; /* what the last symbols were */
};

static void end_path(struct sitor_sync *sync)
{
    sync->best.place = sync->decided = (struct place){0};
    sync->alphas = ALPHAS_NONE;
    for (int i = 0; i < CCIR_BITS; i++)
        sync->earlier[i] = sync->best;
}

static void reset(struct sitor_sync *sync)
{
    const struct bit_probability unknown = bit_probability_of(&(struct soft_bit){0});
    sync->next = SITOR_SYNC_MEMORY;
    sync->best.score = 0;
    end_path(sync);
    for (int i = 0; i < SITOR_SYNC_MEMORY; i++) {
        sync->bits[i] = unknown;
        sync->nodes[i][0] = sync->nodes[i][1] = (struct node){.score = -INFINITY, .validity = 1};
    }
    for (int i = 0; i < RECENT; i++)
        sitor_read_slot(sync->bits, sync->recent[i]);
}

struct sitor_sync *sitor_sync_create(struct symbol_sink sink)
{
    struct sitor_sync *sync = malloc(sizeof *sync);
    if (sync) {
        sync->sink = sink;
        reset(sync);
    }
    return sync;
}

void sitor_sync_destroy(struct sitor_sync *sync)
{
    free(sync);
}

static struct node *node_at(struct sitor_sync *sync, struct place place)
{
    return &sync->nodes[place.position % SITOR_SYNC_MEMORY][place.inverted];
}

static void read_slot(const struct sitor_sync *sync, int64_t position, struct sitor_slot slots[2])
{
    struct bit_probability bits[CCIR_BITS];
    for (int i = 0; i < CCIR_BITS; i++)
        bits[i] = sync->bits[(position - CCIR_BITS + 1 + i) % SITOR_SYNC_MEMORY];
    sitor_read_slot(bits, slots);
}

/* The slot lies at one of two positions, which differ after a slip. */
static struct sitor_slot read_either(const struct sitor_sync *sync, int64_t one, int64_t other,
                                     int inverted)
{
    struct sitor_slot slots[2], others[2];
    read_slot(sync, one, slots);
    if (other != one) {
        read_slot(sync, other, others);
        for (int i = 0; i < CCIR_CODES; i++)
            slots[inverted].likelihood[i] =
                (slots[inverted].likelihood[i] + others[inverted].likelihood[i]) / 2;
        slots[inverted].validity = (slots[inverted].validity + others[inverted].validity) / 2;
    }
    return slots[inverted];
}

static int likeliest(const struct soft_symbol *symbol)
{
    int best = 0;
    for (int i = 0; i < CCIR_CODES; i++)
        best = symbol->likelihood[i] > symbol->likelihood[best] ? i : best;
    return best;
}

static int count_flips(const struct sitor_sync *sync, struct place place, int best)
{
    int flips = 0;
    unsigned copies[2] = {ccir_codes[best], best == CCIR_RQ_INDEX ? CCIR_ALPHA : ccir_codes[best]};
    for (int copy = 0; copy < 2; copy++) {
        int64_t first = place.position - (copy ? 0 : REPEAT) - CCIR_BITS + 1;
        for (int i = 0; i < CCIR_BITS; i++) {
            float high = sync->bits[(first + i) % SITOR_SYNC_MEMORY].high;
            flips += (int)(copies[copy] >> i & 1) == place.inverted ? high > 0.5f : high < 0.5f;
        }
    }
    return flips;
}

static struct soft_symbol symbol_at(int64_t position)
{
    return (struct soft_symbol){.bit = position - REPEAT - CCIR_BITS + 1 - SITOR_SYNC_MEMORY};
}

/* The odds that both slots are outliers. They rise if the pairs nearby hold no valid code. */
static float outlier_odds(struct sitor_sync *sync, struct place place)
{
    float odds = SITOR_OUTLIER * SITOR_OUTLIER;
    for (int i = -2; i <= 2; i++) {
        int64_t position = place.position + i * PAIR;
        if (i == 0 || position >= sync->next)
            continue;
        odds /= CLAMP(node_at(sync, (struct place){position, place.inverted})->validity, 0.02f, 1);
    }
    return odds;
}

static bool is_rotated_alpha(unsigned code)
{
    unsigned twice = CCIR_ALPHA << CCIR_BITS | CCIR_ALPHA;
    for (int rotation = 1; rotation < CCIR_BITS; rotation++)
        if (code == (twice >> rotation) % (1 << CCIR_BITS))
            return true;
    return false;
}

/*
 * With wrong timing, a row of alphas reads as a row of some letter. That happens when the next
 * station's timing takes over during the alphas that end an emission. The symbols are then unknown,
 * until a clean pair holds another code.
 */
static bool is_slipped_alpha(struct sitor_sync *sync, int best, int flips)
{
    if (sync->alphas == ALPHAS_SLIPPED && (flips > 1 || is_rotated_alpha(ccir_codes[best])))
        return true;
    sync->alphas = best == CCIR_ALPHA_INDEX ? ALPHAS_SEEN : ALPHAS_NONE;
    return false;
}

static float conflict_at(const struct sitor_sync *sync, int64_t position, int inverted)
{
    if (position >= sync->next)
        return 1;
    struct sitor_slot first[2], repeat[2];
    read_slot(sync, position - REPEAT, first);
    read_slot(sync, position, repeat);
    return sitor_conflict(&first[inverted], &repeat[inverted]);
}

static bool is_cut(struct sitor_sync *sync, struct place place, float conflict)
{
    if (conflict < CUT_IN_SLIP)
        return false;
    float before = conflict_at(sync, place.position - PAIR, place.inverted);
    float after = conflict_at(sync, place.position + PAIR, place.inverted);
    struct place earlier = {place.position - 3 * PAIR, place.inverted};
    return (conflict > CUT_IN_ONE && node_at(sync, earlier)->trend > STRONG_TREND) ||
           conflict * MAX(before, after) > CUT_IN_TWO;
}

/* After a slip, other is the position by the old timing. With mark, text here counts as cut. */
static void emit_pair(struct sitor_sync *sync, struct place place, int64_t other, bool mark)
{
    struct soft_symbol symbol = symbol_at(place.position);
    struct sitor_slot first =
        read_either(sync, place.position - REPEAT, other - REPEAT, place.inverted);
    struct sitor_slot repeat = read_either(sync, place.position, other, place.inverted);
    bool slipped = other != place.position;
    float outliers = slipped ? OUTLIER_IN_SLIP / 3 : outlier_odds(sync, place);
    sitor_combine(&first, &repeat, slipped ? OUTLIER_IN_SLIP : SITOR_OUTLIER, symbol.likelihood);
    int best = likeliest(&symbol);
    symbol.flips = count_flips(sync, place, best);
    bool unknown = is_slipped_alpha(sync, best, symbol.flips);
    float conflict = sitor_conflict(&first, &repeat);
    bool cut = slipped ? conflict > CUT_IN_SLIP : is_cut(sync, place, conflict);
    symbol.cut = !unknown && (cut || (mark && best < CCIR_ALPHA_INDEX));
    if (cut)
        outliers += ANY_CODE_IN_CUT * symbol.likelihood[best];
    for (int i = 0; i < CCIR_CODES; i++)
        symbol.likelihood[i] = unknown ? 1 : symbol.likelihood[i] + outliers;
    sync->sink.symbol(sync->sink.context, &symbol);
}

/* The symbols in a jump of the path: decoded after a slip, and unknown after a fade. */
static void emit_gap(struct sitor_sync *sync, struct place from, struct place to)
{
    int64_t gap = to.position - from.position, missing = (gap + PAIR / 2) / PAIR - 1;
    bool slip = gap <= (gap % PAIR ? LONGEST_SLIP : LONGEST_BURST) && from.inverted == to.inverted;
    if (gap % PAIR && sync->alphas == ALPHAS_SEEN)
        sync->alphas = ALPHAS_SLIPPED;
    /* Any slip may hide the loss of whole characters, so it leaves a mark. */
    bool cut = gap != PAIR && (missing < 1 || !slip);
    missing = cut ? MAX(missing, 1) : missing;
    for (int64_t i = 1; i <= missing; i++) {
        struct place place = {to.position - (missing + 1 - i) * PAIR, to.inverted};
        struct soft_symbol unknown = symbol_at(place.position);
        for (int code = 0; code < CCIR_CODES; code++)
            unknown.likelihood[code] = 1;
        unknown.cut = cut;
        if (!cut)
            emit_pair(sync, place, from.position + i * PAIR, gap % PAIR && i == (missing + 1) / 2);
        else
            sync->sink.symbol(sync->sink.context, &unknown);
    }
}

/* Emits the best path up to the position last. */
static void trace_back(struct sitor_sync *sync, int64_t last)
{
    struct place path[SITOR_SYNC_MEMORY / CCIR_BITS];
    int64_t oldest = MAX(sync->decided.position + CCIR_BITS, sync->next - TRACEBACK);
    int count = 0;
    for (struct place at = sync->best.place; at.position >= oldest; at = node_at(sync, at)->from)
        path[count++] = at;
    while (count > 0 && path[count - 1].position <= last) {
        struct place place = path[--count];
        if (sync->decided.position && place.position - sync->decided.position > LONGEST_FADE)
            sync->sink.lost(sync->sink.context);
        else if (sync->decided.position)
            emit_gap(sync, sync->decided, place);
        emit_pair(sync, place, place.position, false);
        sync->decided = place;
    }
}

/*
 * The last position that can be decided. Text that is read one bit late is still valid half of the
 * time. So while another timing is gaining, nothing is decided beyond the point where it branched
 * off.
 */
static int64_t last_settled(struct sitor_sync *sync)
{
    int64_t now = sync->next - 1, last = now - SETTLED;
    for (int back = 0; back < PAIR; back++) {
        struct place competitor = {now - back, sync->best.place.inverted};
        if ((competitor.position - sync->best.place.position) % PAIR == 0 ||
            node_at(sync, competitor)->score < sync->best.score - SLIP_PENALTY + 1)
            continue;
        while (competitor.position > now - LONGEST_DELAY &&
               node_at(sync, competitor)->from.position == competitor.position - PAIR)
            competitor.position -= PAIR;
        last = MIN(last, competitor.position - PAIR);
    }
    return last;
}

static void extend(struct sitor_sync *sync, struct place place)
{
    struct place before = {place.position - PAIR, place.inverted};
    struct node node = {.score = node_at(sync, before)->score, .from = before};
    struct survivor origin = sync->earlier[place.position % CCIR_BITS];
    int64_t gap = place.position - origin.place.position;
    bool slip = gap <= LONGEST_SLIP && origin.place.inverted == place.inverted;
    double penalty = slip ? SLIP_PENALTY : gap <= LONGEST_FADE ? FADE_PENALTY : START_PENALTY;
    if (origin.score - penalty > node.score)
        node = (struct node){.score = origin.score - penalty, .from = origin.place};

    const struct sitor_slot *first =
        &sync->recent[(place.position - REPEAT) % RECENT][place.inverted];
    const struct sitor_slot *repeat = &sync->recent[place.position % RECENT][place.inverted];
    node.llr = sitor_pair_llr(first, repeat);
    node.trend = node_at(sync, before)->trend * (1 - TREND_SMOOTHING) + node.llr * TREND_SMOOTHING;
    /* Hum looks like endless pairs, so a pair that has a third copy starts no path. */
    const struct node *third_copy =
        node_at(sync, (struct place){place.position - REPEAT, place.inverted});
    bool periodic = !sync->decided.position && node.llr > PAIR_PENALTY &&
                    (third_copy->llr > node.llr / 3 || third_copy->trend > 0);
    node.score += periodic ? 0 : node.llr - PAIR_PENALTY;
    node.validity = MAX(first->validity, repeat->validity);
    *node_at(sync, place) = node;
    if (node.score > sync->best.score)
        sync->best = (struct survivor){place, node.score};
}

void sitor_sync_bit(struct sitor_sync *sync, const struct soft_bit *bit)
{
    int64_t position = sync->next++;
    sync->bits[position % SITOR_SYNC_MEMORY] = bit_probability_of(bit);
    read_slot(sync, position, sync->recent[position % RECENT]);
    extend(sync, (struct place){position, 0});
    extend(sync, (struct place){position, 1});
    sync->earlier[position % CCIR_BITS] = sync->best;

    if (position % CCIR_BITS == 0)
        trace_back(sync, last_settled(sync));
    if (!sync->decided.position || sync->best.place.position > sync->decided.position)
        return;
    if (position - sync->decided.position == PAUSE) {
        sync->sink.pause(sync->sink.context);
    } else if (position - sync->decided.position > LONGEST_FADE + PAUSE) {
        sync->sink.lost(sync->sink.context);
        end_path(sync);
    }
}

void sitor_sync_finish(struct sitor_sync *sync)
{
    if (sync->next == SITOR_SYNC_MEMORY)
        return;
    for (int i = 0; i < REPEAT; i++)
        sitor_sync_bit(sync, &(struct soft_bit){0});
    trace_back(sync, sync->next);
    reset(sync);
}
