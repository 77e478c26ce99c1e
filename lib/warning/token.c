#include "warning/token.h"

#include "base/utf8.h"
#include "merge/copy.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_DIGITS = 9,
    MIN_SURE_DIGIT = 4, /* the least `sure` digit: wrong less than once in 100 */
};

static int kind_of(struct weighted_char letter)
{
    uint32_t character = letter.character;
    if (character == '*' || letter.weight < MIN_SURE_DIGIT)
        return TOKEN_DOUBTFUL;
    if (character >= 0x80 || isalpha((int)character))
        return TOKEN_WORD;
    return isdigit((int)character) ? TOKEN_NUMBER : TOKEN_SIGN;
}

static void append(struct token *token, uint32_t character)
{
    if (token->length + UTF8_MAX >= TOKEN_SIZE ||
        (token->kind == TOKEN_NUMBER && token->length == MAX_DIGITS)) {
        token->kind = TOKEN_DOUBTFUL;
        return;
    }
    if (token->kind == TOKEN_NUMBER)
        token->number = token->number * 10 + (int)(character - '0');
    character = character < 0x80 ? (uint32_t)toupper((int)character) : character;
    token->length += utf8_encode(character, token->text + token->length);
}

/* GA4* must not be read as GA4, nor 1*7 as 7. */
static void spread_doubt(struct token *first, struct token *last)
{
    for (struct token *at = first; at <= last; at++)
        if (at->joined && at[-1].kind == TOKEN_DOUBTFUL && at->kind != TOKEN_SIGN)
            at->kind = TOKEN_DOUBTFUL;
    for (struct token *at = last; at >= first; at--)
        if (at[1].joined && at[1].kind == TOKEN_DOUBTFUL && at->kind != TOKEN_SIGN)
            at->kind = TOKEN_DOUBTFUL;
}

struct token *token_split(const struct message *message)
{
    struct copy copy;
    if (!copy_read(&copy, message))
        return NULL;
    struct token *tokens = calloc(copy.length + 2 * (size_t)TOKEN_MARGIN, sizeof *tokens);
    if (tokens) {
        struct token *last = tokens + TOKEN_MARGIN - 1;
        int line = 1;
        bool joined = false;
        for (const struct weighted_char *at = copy.chars; at < copy.chars + copy.length; at++) {
            int kind = kind_of(*at);
            line += at->character == '\n';
            if (at->character <= ' ' && kind != TOKEN_DOUBTFUL) {
                joined = false;
                continue;
            }
            if (!joined || kind != (int)last->kind || kind == TOKEN_SIGN)
                *++last = (struct token){.kind = kind, .line = line, .joined = joined};
            append(last, at->character);
            joined = true;
        }
        spread_doubt(tokens + TOKEN_MARGIN, last);
    }
    copy_free(&copy);
    return tokens;
}

bool token_is(const struct token *token, const char *choices)
{
    if (token->kind != TOKEN_WORD && token->kind != TOKEN_SIGN)
        return false;
    for (const char *at = choices; (at = strstr(at, token->text)); at++)
        if ((at == choices || at[-1] == ' ') && (!at[token->length] || at[token->length] == ' '))
            return true;
    return false;
}

bool token_is_number(const struct token *token, size_t least_digits, size_t most_digits)
{
    return token->kind == TOKEN_NUMBER && token->length >= least_digits &&
           token->length <= most_digits;
}

bool token_follows_stop(const struct token *token)
{
    return token->kind == TOKEN_END || token->line != token[-1].line || token_is(token, ". = ;") ||
           token_is(token - 1, ". = ;");
}
