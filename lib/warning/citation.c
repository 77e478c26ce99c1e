#include "warning/citation.h"

#include <stdio.h>
#include <string.h>

enum { MAX_NAME = 10 }; /* in tokens */

static const char TITLES[] = "WARN WARNING WARNINGS WNG WRNG NW NAVWARN NAVWARNS NAVWARNING AVISO";
static const char TITLE_NAMES[] =
    "WZ NX RNW GALEWARN NAVAREA AVURNAV HYDROLANT HYDROPAC HYDROARC ПРИП НАВИП";
static const char FILLERS[] = "NAV NAVIGATIONAL NAVIGATION NAUT NR NO NUMBER НР MSG MESSAGE";
/* After these, a number is not that of a warning, or only a part of one is meant. */
static const char STOP_WORDS[] =
    "THIS ALL PARA PARAGRAPH ITEM PART OF IN AT ON FROM AND CANCEL ОТМ";

bool citation_read_id(const struct token **at, struct citation *citation)
{
    const struct token *letters = *at, *serial = letters + 1;
    if (letters->kind != TOKEN_WORD || letters->length != 2 || !token_is_number(serial, 2, 2) ||
        (!serial->joined && token_is(letters, "WZ NX NR NO NW AT ON IN")) ||
        (serial[1].joined && serial[1].kind != TOKEN_SIGN) ||
        (serial[1].joined && token_is(serial + 1, "/") &&
         (!serial->joined || token_is(letters, "WZ NX NR NO NW"))))
        return false;
    char id[] = {letters->text[0], letters->text[1], serial->text[0], serial->text[1], '\0'};
    if (!message_id_is_valid(id))
        return false;
    memcpy(citation->id, id, sizeof id);
    *at = serial + 1;
    return true;
}

/* NAVAREA 1 has a number in its name. */
static bool is_of_name(const struct token *token)
{
    return token->kind == TOKEN_WORD ||
           (token_is(token - 1, "NAVAREA") && token->kind == TOKEN_NUMBER &&
            token[1].kind == TOKEN_NUMBER);
}

/* The signs in NAV. WARN. NR: 12, WARNING #12, ST. PETERSBURG and NCC-HAMBURG. */
static bool is_within_name(const struct token *sign)
{
    if (token_is(sign - 1, FILLERS) || token_is(sign - 1, TITLES))
        return token_is(sign, ". :") || (token_is(sign, "# -") && sign[1].line == sign[-1].line);
    return (token_is(sign, ".") && token_is(sign - 1, "ST")) ||
           (token_is(sign, "-") && sign->joined && sign[1].joined && sign[1].kind == TOKEN_WORD);
}

static const struct token *read_name(const struct token *at, struct citation *citation)
{
    for (int count = 0; count < MAX_NAME; count++, at++) {
        if (token_is(at, "N") && token_is(at + 1, "/ .") && token_is(at + 2, "W")) {
            citation->titled = true;
            at += 2 + token_is(at + 3, ": .");
            continue;
        }
        if (count > 0 && token_is(at, ". :") && !is_of_name(at - 1))
            return NULL;
        if (count > 0 && is_within_name(at))
            continue;
        if (!is_of_name(at))
            return at;
        if (token_is(at, STOP_WORDS))
            return NULL;
        citation->titled |= token_is(at, TITLES) || token_is(at, TITLE_NAMES);
        size_t length = strlen(citation->name), left = sizeof citation->name - length;
        if (!token_is(at, FILLERS) && !token_is(at, TITLES) &&
            snprintf(citation->name + length, left, "%s%s", length ? " " : "", at->text) >=
                (int)left)
            return NULL;
    }
    return NULL;
}

bool citation_read_series(const struct token **at, struct citation *citation)
{
    struct citation found = CITATION_NONE;
    const struct token *token = read_name(*at, &found);
    if (!token || !token_is_number(token, 1, 4) || token->number == 0)
        return false;
    found.number = token++->number;
    if (token_is(token, "/") &&
        (token_is_number(token + 1, 2, 2) || token_is_number(token + 1, 4, 4))) {
        found.year = token[1].number % 100;
        token += 2;
    }
    /* With a year, JAPAN NAVTEX NR 1301/2026 needs no word such as WARNING. */
    found.titled |= found.year >= 0 && strstr(found.name, "NAVTEX");
    /* The start of a position, a decimal or a range; or a year that was lost. */
    if (token_is(token, "/") ||
        (token->joined &&
         (token->kind != TOKEN_SIGN ||
          (token[1].joined && token[1].kind != TOKEN_WORD && token_is(token, "- .")))))
        return false;
    *citation = found;
    *at = token;
    return true;
}
