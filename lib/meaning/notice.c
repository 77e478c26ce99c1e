#include "meaning/notice.h"

#include "meaning/dategroup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HEADING_LINES = 4 };

static const char CANCEL[] = "CANCEL CANCELS AUTOCANCEL AUFGEHOBEN ОТМ";
static const char CANCELLED[] = "CANCELLED CANCELED AUFGEHOBEN";
static const char THIS[] = "THIS ЭТОТ", MESSAGE[] = "MSG MESSAGE WARNING WARN WNG НР";

struct reader {
    struct notice *notice;
    double received;
    bool cancels_itself;
};

static void add(struct notice *notice, const struct citation *citation)
{
    if (notice->count < NOTICE_MOST_CANCELLED)
        notice->cancelled[notice->count++] = *citation;
}

static const struct token *past(const struct token *at, const char *choices)
{
    while (token_is(at, choices))
        at++;
    return at;
}

/* Where paragraphs end at different times, the message lasts until the latest. */
static bool read_expiry(struct reader *reader, const struct token *at)
{
    at = past(past(past(at, THIS), MESSAGE), "AT ON :");
    double expires = dategroup_read(&at, reader->received);
    reader->notice->expires = fmax(reader->notice->expires, expires);
    return !isnan(expires);
}

/* Reads one warning, with the identities that it has at each station. */
static bool read_warning(const struct token **at, struct citation *series, struct notice *notice)
{
    struct citation found = CITATION_NONE;
    const struct token *token = past(*at, "MSG MESSAGE NAVTEX NAV WARN WARNING");
    if (citation_read_id(&token, &found)) {
        add(notice, &found);
        *at = token;
        return true;
    }
    if (!citation_read_series(at, &found))
        return false;
    /* A bare number is of the series last named, or else of the message's own. */
    if (!found.name[0])
        memcpy(found.name, series->number ? series->name : notice->own.name, sizeof found.name);
    if (!found.titled && found.year < 0 && !series->number)
        return false;
    *series = found;
    add(notice, &found);
    for (token = *at; token_is(token, "(") && token_is(token + 3, ")"); *at = token += 4)
        if (citation_read_id(&(const struct token *){token + 1}, &found))
            add(notice, &found);
    return true;
}

/* As in CANCEL GA41 PARA 2, or CANCEL GA41 AT 121200 UTC. */
static bool is_qualified(const struct token *next)
{
    return next->kind == TOKEN_DOUBTFUL ||
           token_is(past(next, ","), "PARA PARAGRAPH ITEM PART SERIES") ||
           (next->line == next[-1].line &&
            (token_is(next, "AT ON FROM AFTER WHEN IF UPON EFFECTIVE") ||
             next->kind == TOKEN_NUMBER));
}

static void read_list(struct reader *reader, const struct token *at)
{
    struct notice *notice = reader->notice;
    struct citation series = CITATION_NONE;
    size_t before = notice->count;
    at = past(at, "AND SUPERSEDES :");
    while (read_warning(&at, &series, notice)) {
        if (is_qualified(at)) {
            notice->count = before;
            return;
        }
        if (!token_is(at, ", AND И"))
            return;
        at = past(at, ", AND И");
        if (token_is(at, THIS) && token_is(at + 1, MESSAGE) && !read_expiry(reader, at))
            reader->cancels_itself |=
                token_follows_stop(at + 2) && !is_qualified(at + 2) && at[2].kind != TOKEN_NUMBER;
    }
}

/* NAV. WARN. NO. 94 CANCELLED, perhaps with its date before the last word. */
static bool read_cancelled(const struct token *at, double received, struct citation *citation)
{
    *citation = CITATION_NONE;
    if (!citation_read_id(&at, citation) &&
        !(citation_read_series(&at, citation) && citation->titled))
        return false;
    dategroup_read(&at, received);
    at = past(at, "IS HEREBY NOW");
    return token_is(at, CANCELLED) && token_follows_stop(at + 1) && !is_qualified(at + 1) &&
           at[1].kind != TOKEN_NUMBER;
}

static void read_orders(struct reader *reader, const struct token *at)
{
    for (; at->kind != TOKEN_END; at++) {
        struct citation citation;
        if (token_is(at, CANCEL) && !token_is(at - 1, "NOT НЕ") && !read_expiry(reader, at + 1))
            read_list(reader, at + 1);
        reader->cancels_itself |= token_is(at, "SELF") &&
                                  token_is(past(at + 1, "-"), "CANCELLING") &&
                                  token_follows_stop(past(at + 1, "-") + 1);
        bool opens =
            at->line != at[-1].line || (token_is(at - 1, ".") && at[-2].kind == TOKEN_NUMBER);
        if (opens && read_cancelled(at, reader->received, &citation))
            add(reader->notice, &citation);
    }
}

/* The first line of the heading that begins with a series and number, and does not cancel it. */
static struct citation read_own(const struct token *at, double received)
{
    for (; at->kind != TOKEN_END && at->line <= HEADING_LINES && !token_is(at, CANCEL); at++) {
        struct citation own;
        const struct token *end = at;
        if (at->line != at[-1].line && !read_cancelled(at, received, &own) &&
            citation_read_series(&end, &own) && own.titled && end[-1].line == at->line)
            return own;
    }
    return CITATION_NONE;
}

void notice_read(const struct message *message, struct notice *notice)
{
    notice->own = CITATION_NONE;
    notice->expires = NAN;
    notice->count = 0;
    struct token *tokens = token_split(message);
    if (!tokens)
        return;
    struct reader reader = {notice, message->received, false};
    notice->own = read_own(tokens + TOKEN_MARGIN, message->received);
    if (message->errors == 0 && message->whole)
        read_orders(&reader, tokens + TOKEN_MARGIN);
    if (reader.cancels_itself && isnan(notice->expires))
        notice->expires = message->received;
    free(tokens);
}
