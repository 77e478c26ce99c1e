#include "combine/readout.h"

#include "combine/variants.h"
#include "frame/framer.h"
#include "sitor/decoder.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { ZCZC = 4 };
enum { MIN_FRAGMENT = 24 }; /* characters; a shorter one is the noise at the edge of a copy */

static const float SURELY_NOTHING = 0.97f; /* the limit for a digit in sitor/case_decoder.c */
/* The prior of beta in sitor/text_model.c, as a share of that of an average code. */
static const float BETA_PRIOR = 0.009f;

/*
 * Each new copy gives a message one more chance to come out wrong, and very small doubts are too
 * low in joined text. So its limits are stricter than those of one copy. They are tuned by the
 * three-copies scene of tests/channel/traffic.
 */
static const float CAUTION = 3, MAX_DIGIT_DOUBT = 0.015f;

struct readout {
    struct buffer text, sure;
    json_t *records;
};

/* Beta prints nothing, so it stands for NOTHING. False if the column is surely not text. */
static bool symbol_of(const float posterior[VALUES], size_t column, struct soft_symbol *symbol)
{
    float sum = 0;
    for (int i = 0; i < VALUES; i++)
        sum += posterior[i];
    *symbol = (struct soft_symbol){.bit = (int64_t)column};
    for (int i = 0; i < NOTHING; i++)
        symbol->likelihood[i] = posterior[i] / sum + 1e-9f;
    symbol->likelihood[CCIR_BETA_INDEX] = posterior[NOTHING] / sum / (BETA_PRIOR * NOTHING);
    return posterior[NOTHING] < SURELY_NOTHING * sum;
}

/* The likeliest characters so far, newest last, and how many fields of a header are still due. */
struct field_finder {
    uint32_t recent[ZCZC + 1];
    int due;
};

static enum field field_of(struct field_finder *finder, uint32_t character)
{
    if (!character)
        return FIELD_OTHER;
    int matches = 0;
    memmove(finder->recent, finder->recent + 1, ZCZC * sizeof *finder->recent);
    finder->recent[ZCZC] = character;
    for (int i = 0; i <= ZCZC; i++)
        matches += finder->recent[i] == (uint32_t) "ZCZC "[i];
    if (matches >= ZCZC - 1 && (character == ' ' || matches == ZCZC))
        finder->due = FIELD_DIGIT;
    else if (finder->due > 0)
        return FIELD_DIGIT - finder->due--;
    return sitor_is_digit(character) ? FIELD_DIGIT : FIELD_OTHER;
}

/* Decodes all copies as one message, to see where its header and its digits are. */
static void find_fields(const struct profile *profile, struct case_decoder *decoder,
                        enum field *fields)
{
    struct field_finder finder = {0};
    for (size_t j = 0; j < profile->length; j++) {
        float posterior[VALUES];
        struct soft_symbol symbol;
        fields[j] = FIELD_OTHER;
        column_posterior(&profile->columns[j], UINT_MAX, NULL, posterior);
        if (symbol_of(posterior, j, &symbol))
            case_decoder_add(decoder, &symbol);
        for (struct sitor_char read; case_decoder_read(decoder, j + 1 == profile->length, &read);)
            fields[read.bit] = field_of(&finder, read.likeliest);
    }
}

static void on_character(void *context, const struct sitor_char *decoded)
{
    struct readout *readout = context;
    struct sitor_char careful = *decoded;
    careful.doubt *= CAUTION;
    if (sitor_is_digit(careful.character) && careful.doubt > MAX_DIGIT_DOUBT)
        careful.character = '*';
    buffer_add_char(&readout->text, careful.character);
    buffer_add_char(&readout->sure, sitor_sure_digit(&careful));
}

static void on_text_end(void *context, enum sitor_end why)
{
    (void)context, (void)why;
}

static void on_record(json_t *record, void *context)
{
    const struct readout *readout = context;
    if (record &&
        (record_is(record, "message") || record_number(record, "chars", 0) >= MIN_FRAGMENT))
        json_array_append(readout->records, record);
}

/* The most copies that cover one column: the pieces of one reception count once. */
static int depth_of(const struct profile *profile, unsigned set)
{
    int depth = 0;
    for (size_t j = 0; j < profile->length; j++) {
        int count = 0;
        for (int k = 0; k < profile->count; k++)
            count += set >> k & 1 && profile->columns[j].costs[k];
        depth = MAX(depth, count);
    }
    return depth;
}

static void read_records(const struct profile *profile, unsigned set, float (*posteriors)[VALUES],
                         bool russian, json_t *records)
{
    const struct soft_copy *first = profile->copies[0];
    struct readout readout = {.records = records};
    struct sitor_decoder *decoder = sitor_create(
        russian,
        (struct sitor_sink){.context = &readout, .character = on_character, .end = on_text_end});
    struct framer *framer = framer_create(false, on_record, &readout);
    for (size_t j = 0; decoder && j < profile->length; j++) {
        struct soft_symbol symbol;
        column_keep_disputed(&profile->columns[j], set, posteriors[j]);
        if (symbol_of(posteriors[j], j, &symbol))
            sitor_symbol(decoder, &symbol);
    }
    if (decoder)
        sitor_finish(decoder, SITOR_END_LOST);
    struct input_text text =
        input_text_plain(buffer_text(&readout.text), first->origin.khz, first->origin.time);
    text.sure = buffer_text(&readout.sure);
    text.snr_db = first->snr_db; /* the weaker, the stricter the limit for a header */
    text.end = "lost";
    if (framer && !readout.text.failed && !readout.sure.failed)
        framer_add(framer, &text);
    for (size_t i = 0; i < json_array_size(records); i++) {
        json_t *record = json_array_get(records, i);
        record_set_number(record, "copies", depth_of(profile, set), 0);
        json_object_set_new(record, "joined", json_true());
    }
    framer_destroy(framer);
    sitor_destroy(decoder);
    buffer_free(&readout.text);
    buffer_free(&readout.sure);
}

unsigned readout_records(const struct profile *profile, bool russian, json_t *records)
{
    struct case_decoder *decoder = malloc(sizeof *decoder);
    enum field *fields = calloc(profile->length, sizeof *fields);
    float(*posteriors)[VALUES] = calloc(profile->length, sizeof *posteriors);
    unsigned set = 0;
    if (decoder && fields && posteriors) {
        case_decoder_init(decoder, russian);
        find_fields(profile, decoder, fields);
        set = variants_resolve(profile, fields, posteriors);
    }
    if (set > 1)
        read_records(profile, set, posteriors, russian, records);
    free(decoder);
    free(fields);
    free(posteriors);
    return set;
}
