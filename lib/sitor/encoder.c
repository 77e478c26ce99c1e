#include "sitor/encoder.h"

#include "base/utf8.h"

#include <string.h>
#include <strings.h>
#include <uchar.h>

/* In pairs of slots, which last 140 ms: 10 s, 5 s, and 2 s after the last two repeats. */
enum { OPENING_PAIRS = 72, PAIRS_BETWEEN_MESSAGES = 36, CLOSING_PAIRS = 2 + 15 };
enum { REPHASE_EVERY = 96, REPHASE_PAIRS = 4 };

/* A first copy, then the repeat of the last but one before it. RQ is "repeated" as alpha. */
static void send_pair(struct sitor_encoder *sender, uint8_t code)
{
    uint8_t repeat = sender->to_repeat[0];
    uint8_t pair[] = {code, !repeat || repeat == CCIR_RQ ? CCIR_ALPHA : repeat};
    buffer_add(&sender->slots, pair, sizeof pair);
    sender->to_repeat[0] = sender->to_repeat[1];
    sender->to_repeat[1] = code;
}

static void send_phasing(struct sitor_encoder *sender, int pairs)
{
    while (pairs-- > 0)
        send_pair(sender, CCIR_RQ);
    sender->since_phasing = 0;
}

static void send_code(struct sitor_encoder *sender, uint8_t code)
{
    if (sender->rephase && sender->since_phasing == REPHASE_EVERY)
        send_phasing(sender, REPHASE_PAIRS);
    sender->since_phasing++;
    send_pair(sender, code);
}

static void send_line_end(struct sitor_encoder *sender)
{
    send_code(sender, CCIR_CR);
    send_code(sender, CCIR_LF);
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

static bool send_character(struct sitor_encoder *sender, uint32_t character)
{
    enum ccir_case last = sender->cyrillic ? CASE_CYRILLIC : CASE_FIGURES;
    for (enum ccir_case in_case = CASE_LETTERS; in_case <= last; in_case++) {
        uint8_t code = ccir_code(character, in_case, sender->cyrillic);
        if (!code)
            continue;
        if (character > ' ' && sender->shift != ccir_shift(in_case)) {
            sender->shift = ccir_shift(in_case);
            send_code(sender, sender->shift);
        }
        send_code(sender, code);
        return true;
    }
    return false;
}

static bool begins_with(const char *line, size_t length, const char *word)
{
    return length >= strlen(word) && strncasecmp(line, word, strlen(word)) == 0;
}

uint32_t sitor_encode_line(struct sitor_encoder *sender, const char *line, size_t length)
{
    bool first = sender->slots.length == 0;
    if (first || (begins_with(line, length, "ZCZC") && sender->shift)) {
        send_phasing(sender, first ? OPENING_PAIRS : PAIRS_BETWEEN_MESSAGES);
        send_line_end(sender);
        sender->shift = 0;
    }
    uint32_t left_out = 0;
    for (const char *at = line; at < line + length;) {
        uint32_t character = utf8_next(&at);
        if (character == 0) {
            character = UTF8_INVALID;
            at++;
        }
        if (!send_character(sender, fold(character, sender->cyrillic)) && !left_out)
            left_out = character;
    }
    send_line_end(sender);
    if (length == 4 && begins_with(line, length, "NNNN"))
        send_code(sender, CCIR_LF);
    return left_out;
}

void sitor_encode_end(struct sitor_encoder *sender)
{
    for (int i = 0; i < CLOSING_PAIRS && sender->slots.length > 0; i++)
        send_pair(sender, CCIR_ALPHA);
}

uint32_t sitor_encode_text(struct sitor_encoder *sender, const char *text)
{
    uint32_t left_out = 0;
    while (*text) {
        size_t length = strcspn(text, "\n");
        uint32_t character = sitor_encode_line(sender, text, length);
        left_out = left_out ? left_out : character;
        text += length + (text[length] == '\n');
    }
    sitor_encode_end(sender);
    return left_out;
}
