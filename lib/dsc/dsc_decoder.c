#include "dsc/dsc_decoder.h"

#include <math.h>
#include <string.h>

const uint8_t dsc_formats[DSC_FORMATS] = {DSC_AREA,      DSC_ALERT,      DSC_GROUP,
                                          DSC_ALL_SHIPS, DSC_INDIVIDUAL, DSC_AUTOMATIC};

static const double MAX_DOUBT = 3e-4;     /* in a call, or a symbol, that is given as sure */
static const double BAD_ECC = 3e-5;       /* the chance that a call is sent with a wrong one */
static const double UNEXPECTED = 1e-6;    /* of each symbol that has no business at its place */
static const double ODD_LENGTH = 0.002;   /* against the usual one */
static const double WORTH_AN_ALERT = 0.2; /* the chance of distress or urgency */

/* What stands at a place. The last of a layout goes on until the end of sequence. */
enum { DIGITS = 'd', CATEGORY = 'k', COMMAND = 'c', ANYTHING = '.', END = 'e' };

struct shape {
    int format, count;
};

/* The joint chance of each format and length with what was heard, leaving the ECC aside. */
struct shapes {
    double chance[DSC_FORMATS][DSC_MAX_SYMBOLS + 1], total;
};

static const char *layout_of(int format)
{
    return format == DSC_ALERT       ? "Fdddddcddddd."
           : format == DSC_ALL_SHIPS ? "Fkdddddc."
                                     : "Fdddddkdddddc.";
}

static double length_prior(struct shape shape)
{
    enum { RELAY_MORE = 7 }; /* a distress relay or acknowledgement names the casualty */
    int usual = shape.format == DSC_ALERT || shape.format == DSC_ALL_SHIPS ? 16 : 21;
    if (shape.count <= (int)strlen(layout_of(shape.format)))
        return 0;
    return shape.count == usual ? 0.8 : shape.count == usual + RELAY_MORE ? 0.15 : ODD_LENGTH;
}

static double symbol_prior(char kind, int symbol)
{
    bool digits = symbol < DSC_FIRST_COMMAND;
    if (kind == END || dsc_is_eos((unsigned)symbol))
        return kind == END && dsc_is_eos((unsigned)symbol) ? 1.0 / 3 : 0;
    if (kind == DIGITS)
        return digits ? 0.01 : UNEXPECTED;
    if (kind == ANYTHING)
        return digits ? 0.006 : symbol == DSC_NO_INFORMATION ? 0.3 : 0.004;
    if (digits)
        return UNEXPECTED;
    if (kind == COMMAND)
        return 0.04;
    return symbol == DSC_SAFETY || symbol == DSC_ROUTINE     ? 0.45
           : symbol == DSC_URGENCY || symbol == DSC_DISTRESS ? 0.045
                                                             : 0.0005;
}

static int first_slot(int index)
{
    return DSC_FIRST_SLOT + 2 * (index + 1);
}

static double both_copies(const struct dsc_likelihoods *heard, int index, int symbol)
{
    int slot = first_slot(index);
    return (double)heard->likelihood[slot][symbol] *
           heard->likelihood[slot + DSC_REPEAT_SLOTS][symbol];
}

/* Weighs each symbol for a place after the format, up to the ECC. Returns their sum. */
static double weigh_place(const struct dsc_likelihoods *heard, struct shape shape, int index,
                          double weights[DSC_SYMBOLS])
{
    const char *layout = layout_of(shape.format);
    bool is_end = index == shape.count - 1, is_ecc = index == shape.count;
    char kind = (char)(is_end ? END : layout[MIN((size_t)index, strlen(layout) - 1)]);
    double sum = 0;
    for (int symbol = 0; symbol < DSC_SYMBOLS; symbol++) {
        double weight = both_copies(heard, index, symbol) *
                        (is_ecc ? 1.0 / DSC_SYMBOLS : symbol_prior(kind, symbol));
        if (is_end)
            weight *= (double)heard->likelihood[first_slot(index + 2)][symbol] *
                      heard->likelihood[first_slot(index + 3)][symbol];
        sum += weights[symbol] = weight;
    }
    return sum;
}

static struct shapes weigh_shapes(const struct dsc_likelihoods *heard)
{
    struct shapes shapes = {0};
    double weights[DSC_SYMBOLS];
    for (int f = 0; f < DSC_FORMATS; f++) {
        int format = dsc_formats[f];
        double fields = both_copies(heard, -1, format) * both_copies(heard, 0, format);
        for (int count = 2; count <= DSC_MAX_SYMBOLS; count++) {
            struct shape shape = {format, count}, longer = {format, count + 1};
            double ending = weigh_place(heard, shape, count - 1, weights) *
                            weigh_place(heard, shape, count, weights);
            shapes.chance[f][count] = fields * ending * length_prior(shape) / DSC_FORMATS;
            shapes.total += shapes.chance[f][count];
            fields *= weigh_place(heard, longer, count - 1, weights);
        }
    }
    return shapes;
}

static double chance_of_format(const struct shapes *shapes, int f, int most_slots)
{
    double sum = 0;
    for (int count = 0; count <= DSC_MAX_SYMBOLS && dsc_slots(count) <= most_slots; count++)
        sum += shapes->chance[f][count];
    return sum / shapes->total;
}

bool dsc_has_ended(const struct dsc_likelihoods *heard, int slots)
{
    struct shapes shapes = weigh_shapes(heard);
    double ended = 0;
    for (int f = 0; f < DSC_FORMATS; f++)
        ended += chance_of_format(&shapes, f, slots);
    return ended > 1 - MAX_DOUBT;
}

/* Each place's chances, which add up to 1. */
struct places {
    double chance[DSC_MAX_SYMBOLS + 1][DSC_SYMBOLS];
};

static void weigh_places(const struct dsc_likelihoods *heard, struct shape shape,
                         struct places *places)
{
    for (int index = 1; index <= shape.count; index++) {
        double sum = weigh_place(heard, shape, index, places->chance[index]);
        for (int symbol = 0; symbol < DSC_SYMBOLS; symbol++)
            places->chance[index][symbol] /= sum;
    }
}

/* The likeliest call whose ECC is right, by a trellis of running checks. Returns its chance. */
static double read_checked(const struct places *places, struct shape shape, struct dsc_call *call)
{
    struct column {
        double best[DSC_SYMBOLS], sum[DSC_SYMBOLS];
    } now = {0};
    uint8_t came_by[DSC_MAX_SYMBOLS + 1][DSC_SYMBOLS] = {0};
    now.best[shape.format] = now.sum[shape.format] = 1;
    for (int index = 1; index <= shape.count; index++) {
        struct column next = {0};
        for (int check = 0; check < DSC_SYMBOLS; check++) {
            for (int symbol = 0; symbol < DSC_SYMBOLS; symbol++) {
                double chance = places->chance[index][symbol];
                next.sum[check] += now.sum[check ^ symbol] * chance;
                if (now.best[check ^ symbol] * chance > next.best[check]) {
                    next.best[check] = now.best[check ^ symbol] * chance;
                    came_by[index][check] = (uint8_t)symbol;
                }
            }
        }
        now = next;
    }
    int check = call->ecc = came_by[shape.count][0];
    for (int index = shape.count - 1; index > 0; index--)
        check ^= call->symbols[index] = came_by[index][check];
    return now.best[0] / (now.sum[0] + BAD_ECC / DSC_SYMBOLS);
}

/* Each symbol on its own merits. Without a sure format, no place has a sure meaning. */
static void read_damaged(const struct places *places, bool sure_format, struct dsc_call *call)
{
    call->damaged = true;
    call->doubtful[0] = !sure_format;
    for (int index = 1; index < call->count; index++) {
        const double *chance = places->chance[index];
        uint8_t best = 0;
        for (int symbol = 1; symbol < DSC_SYMBOLS; symbol++)
            if (chance[symbol] > chance[best])
                best = (uint8_t)symbol;
        call->symbols[index] = best;
        call->doubtful[index] = !sure_format || chance[best] < 1 - MAX_DOUBT;
    }
}

static int category_index(int format)
{
    return (int)strcspn(layout_of(format), (const char[]){CATEGORY, 0});
}

static uint8_t pressing_if_sure(const struct dsc_call *call)
{
    int format = call->symbols[0];
    uint8_t category = format == DSC_ALERT ? DSC_DISTRESS : call->symbols[category_index(format)];
    return category == DSC_DISTRESS || category == DSC_URGENCY ? category : 0;
}

static uint8_t pressing_if_damaged(const struct dsc_likelihoods *heard, const struct shapes *shapes)
{
    double distress = 0, urgency = 0, weights[DSC_SYMBOLS];
    for (int f = 0; f < DSC_FORMATS; f++) {
        struct shape shape = {dsc_formats[f], DSC_MAX_SYMBOLS};
        double chance = chance_of_format(shapes, f, DSC_MAX_SLOTS);
        if (shape.format == DSC_ALERT) {
            distress += chance;
        } else {
            double sum = weigh_place(heard, shape, category_index(shape.format), weights);
            distress += chance * weights[DSC_DISTRESS] / sum;
            urgency += chance * weights[DSC_URGENCY] / sum;
        }
    }
    if (distress + urgency < WORTH_AN_ALERT)
        return 0;
    return distress >= urgency ? DSC_DISTRESS : DSC_URGENCY;
}

double dsc_decode(const struct dsc_likelihoods *heard, struct dsc_call *call)
{
    struct shapes shapes = weigh_shapes(heard);
    int format = 0, count = 16;
    for (int f = 0; f < DSC_FORMATS; f++) {
        for (int n = 0; n <= DSC_MAX_SYMBOLS; n++) {
            if (shapes.chance[f][n] > shapes.chance[format][count]) {
                format = f;
                count = n;
            }
        }
    }
    struct shape shape = {dsc_formats[format], count};
    struct places places;
    weigh_places(heard, shape, &places);
    *call = (struct dsc_call){.count = count, .symbols = {dsc_formats[format]}};
    double chance =
        read_checked(&places, shape, call) * shapes.chance[format][count] / shapes.total;
    if (chance > 1 - MAX_DOUBT) {
        call->alert_category = pressing_if_sure(call);
    } else {
        read_damaged(&places, chance_of_format(&shapes, format, DSC_MAX_SLOTS) > 1 - MAX_DOUBT,
                     call);
        call->alert_category = pressing_if_damaged(heard, &shapes);
    }
    return log(shapes.total);
}
