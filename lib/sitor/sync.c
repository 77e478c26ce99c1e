#include "sitor/sync.h"

#include "base/util.h"
#include "sitor/diversity.h"

#include <math.h>
#include <stdlib.h>

/* In bits. A position is the number of the bit that ends a repeat. */
enum {
    PAIR = SITOR_PAIR_BITS,
    REPEAT = SITOR_REPEAT_BITS,
    SETTLED = 3 * PAIR,       /* a pair this old is decided */
    LONGEST_SLIP = 5 * PAIR,  /* a slip spoils the pairs that straddle it */
    LONGEST_BURST = 9 * PAIR, /* the pairs that a burst can touch, leaving one copy of most */
    LONGEST_DOUBT = 12 * PAIR,
    PAUSE = 7 * PAIR,
    LONGEST_FADE = 50 * PAIR, /* more could hide the end of a message and the next header */
    REACH = SITOR_SYNC_MEMORY - LONGEST_FADE - 2 * REPEAT,
    RECENT = 64,
};

/* In logs of likelihood. Random bits earn a price x about once in e^x tries. */
static const double SLIP_PRICE = 12, FADE_PRICE = 17, START_PRICE = 26;
static const double PAIR_PRICE = 0.4; /* so that a chain does not grow on nothing */
static const float SPOILT_IN_SLIP = 0.1f, TREND_SHARE = 1.0f / 16;

struct place {
    int64_t position; /* 0 is nowhere */
    int inverted;
};

struct node {
    double score;
    float evidence, trend; /* the second is a running mean of the first, in this alignment */
    float validity;        /* of the better of its two slots */
    struct place from;
};

struct lead {
    struct place place;
    double score;
};

struct sitor_sync {
    struct symbol_sink sink;
    int64_t next; /* counts from SITOR_SYNC_MEMORY, so that the bits before the first say nothing */
    struct bit_probability bits[SITOR_SYNC_MEMORY];
    struct node nodes[SITOR_SYNC_MEMORY][2];
    struct sitor_slot recent[RECENT][2];
    struct lead best;
    struct lead earlier[CCIR_BITS]; /* the best as it stood at each of the last bits */
    struct place decided;
    enum { ALPHAS_NONE, ALPHAS_SEEN, ALPHAS_SLIPPED } alphas; /* what the last cells were */
};

static void break_chain(struct sitor_sync *sync)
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
    break_chain(sync);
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
    }
    return slots[inverted];
}

static int likeliest(const struct soft_symbol *cell)
{
    int best = 0;
    for (int i = 0; i < CCIR_CODES; i++)
        best = cell->likelihood[i] > cell->likelihood[best] ? i : best;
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

static struct soft_symbol cell_at(int64_t position)
{
    return (struct soft_symbol){.bit = position - REPEAT - CCIR_BITS + 1 - SITOR_SYNC_MEMORY};
}

/* Among pairs that hold no valid code, one that does may be nonsense too. */
static float suspicion(struct sitor_sync *sync, struct place place)
{
    float llr = SITOR_OUTLIER * SITOR_OUTLIER;
    for (int i = -2; i <= 2; i++) {
        int64_t position = place.position + i * PAIR;
        if (i == 0 || position >= sync->next)
            continue;
        llr /= CLAMP(node_at(sync, (struct place){position, place.inverted})->validity, 0.02f, 1);
    }
    return llr;
}

static bool is_turned_alpha(unsigned code)
{
    unsigned twice = CCIR_ALPHA << CCIR_BITS | CCIR_ALPHA;
    for (int turn = 1; turn < CCIR_BITS; turn++)
        if (code == (twice >> turn) % (1 << CCIR_BITS))
            return true;
    return false;
}

/*
 * Out of step, a row of alphas reads as a row of some letter. So when the next station's timing
 * takes over before the alphas that end an emission are through, nothing counts until a clean
 * pair holds another code.
 */
static bool is_slipped_alpha(struct sitor_sync *sync, int best, int flips)
{
    if (sync->alphas == ALPHAS_SLIPPED && (flips > 1 || is_turned_alpha(ccir_codes[best])))
        return true;
    sync->alphas = best == CCIR_ALPHA_INDEX ? ALPHAS_SEEN : ALPHAS_NONE;
    return false;
}

static void emit_pair(struct sitor_sync *sync, struct place place, int64_t other)
{
    struct soft_symbol cell = cell_at(place.position);
    struct sitor_slot first =
        read_either(sync, place.position - REPEAT, other - REPEAT, place.inverted);
    struct sitor_slot repeat = read_either(sync, place.position, other, place.inverted);
    bool slipped = other != place.position;
    float nonsense = slipped ? SPOILT_IN_SLIP / 3 : suspicion(sync, place);
    sitor_combine(&first, &repeat, slipped ? SPOILT_IN_SLIP : SITOR_OUTLIER, cell.likelihood);
    int best = likeliest(&cell);
    cell.flips = count_flips(sync, place, best);
    bool unknown = is_slipped_alpha(sync, best, cell.flips);
    for (int i = 0; i < CCIR_CODES; i++)
        cell.likelihood[i] = unknown ? 1 : cell.likelihood[i] + nonsense;
    sync->sink.cell(sync->sink.context, &cell);
}

/* The characters between two parts of a chain: rescued after a slip, counted after a fade. */
static void emit_gap(struct sitor_sync *sync, struct place from, struct place to)
{
    int64_t gap = to.position - from.position, missing = (gap + PAIR / 2) / PAIR - 1;
    bool slip = gap <= (gap % PAIR ? LONGEST_SLIP : LONGEST_BURST) && from.inverted == to.inverted;
    if (gap % PAIR && sync->alphas == ALPHAS_SEEN)
        sync->alphas = ALPHAS_SLIPPED;
    /* A slip that seems to cost nothing may have cost whole characters, and leaves a mark. */
    if (gap != PAIR && missing < 1) {
        missing = 1;
        slip = false;
    }
    for (int64_t i = 1; i <= missing; i++) {
        struct place place = {to.position - (missing + 1 - i) * PAIR, to.inverted};
        struct soft_symbol unknown = cell_at(place.position);
        for (int code = 0; code < CCIR_CODES; code++)
            unknown.likelihood[code] = 1;
        if (slip)
            emit_pair(sync, place, from.position + i * PAIR);
        else
            sync->sink.cell(sync->sink.context, &unknown);
    }
}

/* Emits the best chain as far as last. */
static void decide(struct sitor_sync *sync, int64_t last)
{
    struct place chain[SITOR_SYNC_MEMORY / CCIR_BITS];
    int64_t oldest = MAX(sync->decided.position + CCIR_BITS, sync->next - REACH);
    int count = 0;
    for (struct place at = sync->best.place; at.position >= oldest; at = node_at(sync, at)->from)
        chain[count++] = at;
    while (count > 0 && chain[count - 1].position <= last) {
        struct place place = chain[--count];
        if (sync->decided.position && place.position - sync->decided.position > LONGEST_FADE)
            sync->sink.lost(sync->sink.context);
        else if (sync->decided.position)
            emit_gap(sync, sync->decided, place);
        emit_pair(sync, place, place.position);
        sync->decided = place;
    }
}

/*
 * The last position that can be decided. Read a bit late, text is still valid half the time; so
 * while another alignment is gaining, nothing is decided beyond where it branched off.
 */
static int64_t last_settled(struct sitor_sync *sync)
{
    int64_t now = sync->next - 1, last = now - SETTLED;
    for (int back = 0; back < PAIR; back++) {
        struct place rival = {now - back, sync->best.place.inverted};
        if ((rival.position - sync->best.place.position) % PAIR == 0 ||
            node_at(sync, rival)->score < sync->best.score - SLIP_PRICE + 1)
            continue;
        while (rival.position > now - LONGEST_DOUBT &&
               node_at(sync, rival)->from.position == rival.position - PAIR)
            rival.position -= PAIR;
        last = MIN(last, rival.position - PAIR);
    }
    return last;
}

static void extend(struct sitor_sync *sync, struct place place)
{
    struct place before = {place.position - PAIR, place.inverted};
    struct node node = {.score = node_at(sync, before)->score, .from = before};
    struct lead origin = sync->earlier[place.position % CCIR_BITS];
    int64_t gap = place.position - origin.place.position;
    bool slip = gap <= LONGEST_SLIP && origin.place.inverted == place.inverted;
    double price = slip ? SLIP_PRICE : gap <= LONGEST_FADE ? FADE_PRICE : START_PRICE;
    if (origin.score - price > node.score)
        node = (struct node){.score = origin.score - price, .from = origin.place};

    const struct sitor_slot *first =
        &sync->recent[(place.position - REPEAT) % RECENT][place.inverted];
    const struct sitor_slot *repeat = &sync->recent[place.position % RECENT][place.inverted];
    node.evidence = sitor_pair_llr(first, repeat);
    node.trend = node_at(sync, before)->trend * (1 - TREND_SHARE) + node.evidence * TREND_SHARE;
    /* Hum pairs with itself for ever, so a third copy, clear or faint, starts nothing. */
    const struct node *echo =
        node_at(sync, (struct place){place.position - REPEAT, place.inverted});
    bool periodic = !sync->decided.position && node.evidence > PAIR_PRICE &&
                    (echo->evidence > node.evidence / 3 || echo->trend > 0);
    node.score += periodic ? 0 : node.evidence - PAIR_PRICE;
    node.validity = MAX(first->validity, repeat->validity);
    *node_at(sync, place) = node;
    if (node.score > sync->best.score)
        sync->best = (struct lead){place, node.score};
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
        decide(sync, last_settled(sync));
    if (!sync->decided.position || sync->best.place.position > sync->decided.position)
        return;
    if (position - sync->decided.position == PAUSE) {
        sync->sink.pause(sync->sink.context);
    } else if (position - sync->decided.position > LONGEST_FADE + PAUSE) {
        sync->sink.lost(sync->sink.context);
        break_chain(sync);
    }
}

void sitor_sync_finish(struct sitor_sync *sync)
{
    if (sync->next == SITOR_SYNC_MEMORY)
        return;
    for (int i = 0; i < REPEAT; i++)
        sitor_sync_bit(sync, &(struct soft_bit){0});
    decide(sync, sync->next);
    reset(sync);
}
