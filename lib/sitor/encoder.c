#include "sitor/encoder.h"

#include "base/utf8.h"

#include <string.h>
#include <strings.h>
#include <uchar.h>

/* In pairs of slots, which last 140 ms: 10 s, 5 s, and 2 s after the last two repeats. */
enum { OPENING_PAIRS = 72, PAIRS_BETWEEN_MESSAGES = 36, CLOSING_PAIRS = 2 + 15 };
enum { REPHASE_EVERY = 96, REPHASE_PAIRS = 4 };

/* A DX slot, then the RX slot of the code two pairs earlier. The repeat of RQ is alpha. */
static void send_pair(struct sitor_encoder *encoder, uint8_t code)
{
    uint8_t repeat = encoder->to_repeat[0];
    uint8_t pair[] = {code, !repeat || repeat == CCIR_RQ ? CCIR_ALPHA : repeat};
    buffer_add(&encoder->slots, pair, sizeof pair);
    encoder->to_repeat[0] = encoder->to_repeat[1];
    encoder->to_repeat[1] = code;
}

static void send_phasing(struct sitor_encoder *encoder, int pairs)
{
    while (pairs-- > 0)
        send_pair(encoder, CCIR_RQ);
    encoder->since_phasing = 0;
}

static void send_code(struct sitor_encoder *encoder, uint8_t code)
{
    if (encoder->rephase && encoder->since_phasing == REPHASE_EVERY)
        send_phasing(encoder, REPHASE_PAIRS);
    encoder->since_phasing++;
    send_pair(encoder, code);
}

static void send_line_end(struct sitor_encoder *encoder)
{
    send_code(encoder, CCIR_CR);
    send_code(encoder, CCIR_LF);
}

static uint32_t fold(uint32_t character, bool cyrillic)
{
    static const char32_t missing[] = U"ЁёЧЪ", stand_ins[] = U"ЕЕ4Ь";
    if ((character >= 'a' && character <= 'z') || (character >= U'а' && character <= U'я'))
        character -= 'a' - 'A';
    for (size_t i = 0; cyrillic && missing[i]; i++)
        if (character == missing[i])
            return stand_ins[i];
    return character == '\t' || character == 0xA0 ? ' ' : character;
}

static bool send_character(struct sitor_encoder *encoder, uint32_t character)
{
    enum ccir_case last = encoder->cyrillic ? CASE_CYRILLIC : CASE_FIGURES;
    for (enum ccir_case in_case = CASE_LETTERS; in_case <= last; in_case++) {
        uint8_t code = ccir_code(character, in_case, encoder->cyrillic);
        if (!code)
            continue;
        if (character > ' ' && encoder->shift != ccir_shift(in_case)) {
            encoder->shift = ccir_shift(in_case);
            send_code(encoder, encoder->shift);
        }
        send_code(encoder, code);
        return true;
    }
    return false;
}

static bool begins_with(const char *line, size_t length, const char *word)
{
    return length >= strlen(word) && strncasecmp(line, word, strlen(word)) == 0;
}

uint32_t sitor_encode_line(struct sitor_encoder *encoder, const char *line, size_t length)
{
    bool first = encoder->slots.length == 0;
    if (first || (begins_with(line, length, "ZCZC") && encoder->shift)) {
        send_phasing(encoder, first ? OPENING_PAIRS : PAIRS_BETWEEN_MESSAGES);
        send_line_end(encoder);
        encoder->shift = 0;
    }
    uint32_t left_out = 0;
    for (const char *at = line; at < line + length;) {
        uint32_t character = utf8_next(&at);
        if (character == 0) {
            character = UTF8_INVALID;
            at++;
        }
        if (!send_character(encoder, fold(character, encoder->cyrillic)) && !left_out)
            left_out = character;
    }
    send_line_end(encoder);
    if (length == 4 && begins_with(line, length, "NNNN"))
        send_code(encoder, CCIR_LF);
    return left_out;
}

void sitor_encode_end(struct sitor_encoder *encoder)
{
    for (int i = 0; i < CLOSING_PAIRS && encoder->slots.length > 0; i++)
        send_pair(encoder, CCIR_ALPHA);
}

uint32_t sitor_encode_text(struct sitor_encoder *encoder, const char *text)
{
    uint32_t left_out = 0;
    while (*text) {
        size_t length = strcspn(text, "\n");
        uint32_t character = sitor_encode_line(encoder, text, length);
        left_out = left_out ? left_out : character;
        text += length + (text[length] == '\n');
    }
    sitor_encode_end(encoder);
    return left_out;
}
