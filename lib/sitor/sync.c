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
    /* The last bits stand before the first too, so that the bits of every slot lie in a row. */
    struct bit_likelihood bits[CCIR_BITS - 1 + SITOR_SYNC_MEMORY];
    struct sitor_slot slots[SITOR_SYNC_MEMORY]; /* by their last bit */
    struct node nodes[SITOR_SYNC_MEMORY][2];
    struct survivor best;
    struct survivor earlier[CCIR_BITS]; /* the best as it stood at each of the last bits */
    struct place decided;
    enum { ALPHAS_NONE, ALPHAS_SEEN, ALPHAS_SLIPPED } alphas; /* what the last symbols were */
};

int soft_symbol_likeliest(const struct soft_symbol *symbol)
{
    int best = 0;
    float highest = 0;
    for (int i = 0; i < CCIR_CODES; i++) {
        best = symbol->likelihood[i] > highest ? i : best;
        highest = MAX(highest, symbol->likelihood[i]);
    }
    return best;
}

static void end_path(struct sitor_sync *sync)
{
    sync->best.place = sync->decided = (struct place){0};
    sync->alphas = ALPHAS_NONE;
    for (int i = 0; i < CCIR_BITS; i++)
        sync->earlier[i] = sync->best;
}

static void reset(struct sitor_sync *sync)
{
    const struct bit_likelihood unknown = bit_likelihood_of(&(struct soft_bit){0});
    sync->next = SITOR_SYNC_MEMORY;
    sync->best.score = 0;
    end_path(sync);
    for (size_t i = 0; i < COUNT(sync->bits); i++)
        sync->bits[i] = unknown;
    struct sitor_slot slot;
    sitor_read_slot(sync->bits, &slot);
    for (int i = 0; i < SITOR_SYNC_MEMORY; i++) {
        sync->slots[i] = slot;
        sync->slots[i].bits = &sync->bits[i];
        sync->nodes[i][0] = sync->nodes[i][1] = (struct node){.score = -INFINITY, .validity = 1};
    }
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

static size_t ring(int64_t position)
{
    return (size_t)position % SITOR_SYNC_MEMORY;
}

static struct node *node_at(struct sitor_sync *sync, struct place place)
{
    return &sync->nodes[ring(place.position)][place.inverted];
}

/* After a slip, other is the position by the old timing. */
static struct sitor_pair pair_at(const struct sitor_sync *sync, struct place place, int64_t other)
{
    const struct sitor_slot *slots = sync->slots;
    return (struct sitor_pair){
        .first = {&slots[ring(place.position - REPEAT)], &slots[ring(other - REPEAT)]},
        .repeat = {&slots[ring(place.position)], &slots[ring(other)]},
        .inverted = place.inverted,
    };
}

static int count_flips(const struct sitor_slot *slot, unsigned code, int inverted)
{
    int flips = 0;
    for (int i = 0; i < CCIR_BITS; i++)
        flips += slot->bits[i].alone[(int)(code >> i & 1) ^ inverted] < 1;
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
    struct sitor_pair pair = pair_at(sync, (struct place){position, inverted}, position);
    return sitor_conflict(&pair);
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

/* other is as for pair_at. With mark, text here counts as cut. */
static void emit_pair(struct sitor_sync *sync, struct place place, int64_t other, bool mark)
{
    struct soft_symbol symbol = symbol_at(place.position);
    struct sitor_pair pair = pair_at(sync, place, other);
    bool slipped = other != place.position;
    float outliers = slipped ? OUTLIER_IN_SLIP / 3 : outlier_odds(sync, place);
    sitor_combine(&pair, slipped ? OUTLIER_IN_SLIP : SITOR_OUTLIER, symbol.likelihood);
    int best = soft_symbol_likeliest(&symbol);
    unsigned code = ccir_codes[best];
    symbol.flips = count_flips(pair.first[0], code, place.inverted) +
                   count_flips(pair.repeat[0], code == CCIR_RQ ? CCIR_ALPHA : code, place.inverted);
    bool unknown = is_slipped_alpha(sync, best, symbol.flips);
    float conflict = sitor_conflict(&pair);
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
        if (node_at(sync, competitor)->score < sync->best.score - SLIP_PENALTY + 1 ||
            (competitor.position - sync->best.place.position) % PAIR == 0)
            continue;
        while (competitor.position > now - LONGEST_DELAY &&
               node_at(sync, competitor)->from.position == competitor.position - PAIR)
            competitor.position -= PAIR;
        last = MIN(last, competitor.position - PAIR);
    }
    return last;
}

static void extend(struct sitor_sync *sync, struct place place, float llr, float validity)
{
    struct place before = {place.position - PAIR, place.inverted};
    struct node node = {.score = node_at(sync, before)->score, .from = before};
    struct survivor origin = sync->earlier[place.position % CCIR_BITS];
    int64_t gap = place.position - origin.place.position;
    bool slip = gap <= LONGEST_SLIP && origin.place.inverted == place.inverted;
    double penalty = slip ? SLIP_PENALTY : gap <= LONGEST_FADE ? FADE_PENALTY : START_PENALTY;
    if (origin.score - penalty > node.score)
        node = (struct node){.score = origin.score - penalty, .from = origin.place};

    node.llr = llr;
    node.validity = validity;
    node.trend = node_at(sync, before)->trend * (1 - TREND_SMOOTHING) + node.llr * TREND_SMOOTHING;
    /* Hum looks like endless pairs, so a pair that has a third copy starts no path. */
    const struct node *third_copy =
        node_at(sync, (struct place){place.position - REPEAT, place.inverted});
    bool periodic = !sync->decided.position && node.llr > PAIR_PENALTY &&
                    (third_copy->llr > node.llr / 3 || third_copy->trend > 0);
    node.score += periodic ? 0 : node.llr - PAIR_PENALTY;
    *node_at(sync, place) = node;
    if (node.score > sync->best.score)
        sync->best = (struct survivor){place, node.score};
}

void sitor_sync_bit(struct sitor_sync *sync, const struct soft_bit *bit)
{
    int64_t position = sync->next++;
    size_t last = ring(position) + CCIR_BITS - 1;
    sync->bits[last] = bit_likelihood_of(bit);
    if (last >= SITOR_SYNC_MEMORY)
        sync->bits[last - SITOR_SYNC_MEMORY] = sync->bits[last];
    const struct sitor_slot *first = &sync->slots[ring(position - REPEAT)];
    struct sitor_slot *repeat = &sync->slots[ring(position)];
    sitor_read_slot(&sync->bits[ring(position)], repeat);
    float match[2];
    sitor_match(first, repeat, match);
    for (int inverted = 0; inverted < 2; inverted++)
        extend(sync, (struct place){position, inverted}, logf(match[inverted]),
               MAX(first->validity[inverted], repeat->validity[inverted]));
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
