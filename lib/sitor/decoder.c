#include "sitor/decoder.h"

#include "base/util.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_FLIPS = 2,     /* more in one pair are a burst, which says nothing of the other bits */
    SIGN_OFF = 2,      /* alphas in DX (M.625, 4.6.7.2) */
    LONG_PHASING = 28, /* pairs: inside traffic there are 4, and between messages at least 36 */
};

/* The bit error rate of hard bits, and the weight of one pair in its mean. Chosen values. */
static const float INITIAL_FLIP_RATE = 0.004f, MIN_FLIP_RATE = 0.002f, FLIP_SMOOTHING = 0.02f;

struct sitor_decoder {
    struct sitor_sink sink;
    struct sitor_sync *sync;
    struct case_decoder case_decoder;
    float flip_rate;

    bool in_run;
    bool after_return; /* a carriage return has come, and its line feed has not */
    enum text_context context;
    int context_count;
};

static void end_run(struct sitor_decoder *decoder, enum sitor_end why)
{
    if (decoder->in_run)
        decoder->sink.end(decoder->sink.context, why);
    decoder->in_run = decoder->after_return = false;
}

static void print(struct sitor_decoder *decoder, const struct sitor_char *decoded)
{
    /* Text begins with a sure character: the noise before a signal is not lost text. */
    if (!decoder->in_run && decoded->character == '*')
        return;
    if (decoder->after_return && decoder->in_run && decoded->character != '\n' &&
        decoded->character != '*') {
        struct sitor_char line_end = *decoded;
        line_end.character = '\n';
        decoder->sink.character(decoder->sink.context, &line_end);
    }
    decoder->in_run = true;
    decoder->after_return = false;
    decoder->sink.character(decoder->sink.context, decoded);
}

static void read_symbols(struct sitor_decoder *decoder, bool flush)
{
    for (struct sitor_char decoded; case_decoder_read(&decoder->case_decoder, flush, &decoded);) {
        if (decoded.character) {
            print(decoder, &decoded);
            decoder->context = CONTEXT_TEXT;
            continue;
        }
        decoder->context_count =
            decoded.context == decoder->context ? MIN(decoder->context_count + 1, 1000) : 1;
        decoder->context = decoded.context;
        if (decoded.context == CONTEXT_RETURN)
            decoder->after_return = true;
        else if (decoded.context == CONTEXT_ALPHA && decoder->context_count == SIGN_OFF)
            end_run(decoder, SITOR_END_EMISSION);
        else if (decoded.context == CONTEXT_PHASING && decoder->context_count == LONG_PHASING)
            end_run(decoder, SITOR_END_PHASING);
    }
}

void sitor_symbol(struct sitor_decoder *decoder, const struct soft_symbol *symbol)
{
    case_decoder_add(&decoder->case_decoder, symbol);
    read_symbols(decoder, false);
}

static void on_symbol(void *context, const struct soft_symbol *symbol)
{
    struct sitor_decoder *decoder = context;
    if (symbol->flips <= MAX_FLIPS)
        decoder->flip_rate +=
            FLIP_SMOOTHING * ((float)symbol->flips / SITOR_PAIR_BITS - decoder->flip_rate);
    if (decoder->sink.symbol)
        decoder->sink.symbol(decoder->sink.context, symbol);
    sitor_symbol(decoder, symbol);
}

static void on_pause(void *context)
{
    read_symbols(context, true);
}

static void end_signal(struct sitor_decoder *decoder, enum sitor_end why)
{
    read_symbols(decoder, true);
    end_run(decoder, why);
    if (decoder->sink.symbol)
        decoder->sink.symbol(decoder->sink.context, NULL);
    case_decoder_reset(&decoder->case_decoder);
    decoder->context = CONTEXT_TEXT;
    decoder->flip_rate = INITIAL_FLIP_RATE;
}

static void on_lost(void *context)
{
    end_signal(context, SITOR_END_LOST);
}

struct sitor_decoder *sitor_create(bool russian, struct sitor_sink sink)
{
    struct sitor_decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder)
        return NULL;
    decoder->sink = sink;
    decoder->flip_rate = INITIAL_FLIP_RATE;
    case_decoder_init(&decoder->case_decoder, russian);
    decoder->sync = sitor_sync_create((struct symbol_sink){decoder, on_symbol, on_pause, on_lost});
    if (!decoder->sync) {
        free(decoder);
        return NULL;
    }
    return decoder;
}

void sitor_destroy(struct sitor_decoder *decoder)
{
    if (decoder)
        sitor_sync_destroy(decoder->sync);
    free(decoder);
}

void sitor_soft_bit(struct sitor_decoder *decoder, const struct soft_bit *bit)
{
    sitor_sync_bit(decoder->sync, bit);
}

void sitor_hard_bit(struct sitor_decoder *decoder, bool high)
{
    float wrong = CLAMP(decoder->flip_rate, MIN_FLIP_RATE, 0.2f);
    float llr = (high ? 1.0f : -1.0f) * logf((1 - wrong) / wrong);
    sitor_sync_bit(decoder->sync, &(struct soft_bit){llr, {llr, llr}});
}

void sitor_finish(struct sitor_decoder *decoder, enum sitor_end why)
{
    sitor_sync_finish(decoder->sync);
    end_signal(decoder, why);
}
