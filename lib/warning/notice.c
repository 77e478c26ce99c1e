#include "warning/notice.h"

#include "warning/dategroup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HEADING_LINES = 4, MAX_PASSED = 6 };

static const char CANCEL[] =
    "CANCEL CANCELS AUTOCANCEL CNL CNCL CANX ANNULER CANCELAR AUFGEHOBEN ОТМ";
static const char CANCELLED[] = "CANCELLED CANCELED ANNULE CANCELADO AUFGEHOBEN";
static const char THIS[] = "THIS CE ESTE ЭТОТ";
static const char MESSAGE[] =
    "MSG MESSAGE MSGS MESSAGES NAVTEX NAV NAVIGATIONAL WARNING WARN WNG NAVWARN "
    "NOTICE BROADCAST MENSAJE AVISO НР";

struct reader {
    struct notice *notice;
    double received;
    bool cancels_itself;
};

static void add(struct notice *notice, const struct citation *citation)
{
    if (notice->count < NOTICE_MAX_CANCELLED)
        notice->cancelled[notice->count++] = *citation;
}

static const struct token *past(const struct token *at, const char *choices)
{
    for (int count = 0; count < MAX_PASSED && token_is(at, choices); count++)
        at++;
    return at;
}

/* The token after THIS MSG, or NULL. */
static const struct token *after_this_message(const struct token *at)
{
    return token_is(at, THIS) && token_is(at + 1, MESSAGE) ? past(at + 1, MESSAGE) : NULL;
}

/* Where paragraphs end at different times, the message lasts until the latest. */
static bool read_expiry(struct reader *reader, const struct token *at, bool named)
{
    at = past(at, "AT ON BY AFTER TIME LE EM EL : , /");
    at += named && token_is(at, ".") && at[1].line == at->line;
    double expires = dategroup_read(&at, reader->received);
    if (isnan(expires) && named)
        expires = dategroup_read_long(&at, reader->received);
    reader->notice->expires = fmax(reader->notice->expires, expires);
    return !isnan(expires);
}

/* Whether the words of one name are the last words of another. */
static bool is_part_of(const char *part, const char *name)
{
    size_t length = strlen(part), whole = strlen(name);
    return length == 0 || (length < whole && strcmp(name + whole - length, part) == 0 &&
                           name[whole - length - 1] == ' ');
}

/* Reads one warning, with the identities that it has at each station. */
static bool read_warning(const struct token **at, struct citation *series, struct notice *notice)
{
    struct citation found = CITATION_NONE;
    const struct token *token = past(past(past(*at, "OUR MY"), MESSAGE), "NR NO NUMBER");
    token += token > *at && token_is(token, ". :") && token[1].line == token->line;
    bool bracketed = token_is(token, "(");
    token += bracketed;
    if (citation_read_id(&token, &found)) {
        add(notice, &found);
        /* GA41 123/26 */
        if (token->kind == TOKEN_NUMBER && token_is(token + 1, "/") &&
            token[2].kind == TOKEN_NUMBER)
            token += 3;
        *at = token + (bracketed && token_is(token, ")"));
        return true;
    }
    if (!citation_read_series(at, &found))
        return false;
    /* A number with no name, or a shortened one, is of the series last named. */
    if (is_part_of(found.name, series->name))
        memcpy(found.name, series->name, sizeof found.name);
    if (!found.titled && found.year < 0 && !series->number)
        return false;
    *series = found;
    add(notice, &found);
    for (token = *at; token_is(token, "(") || (token > *at && token_is(token, ", /"));) {
        token++;
        if (!citation_read_id(&token, &found) || !token_is(token, ") , /"))
            break;
        add(notice, &found);
        if (token_is(token, ")"))
            *at = ++token;
    }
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

/* Skips the separator between two references. Between identities, a blank is enough. */
static bool read_separator(const struct token **at)
{
    const struct token *next = *at + token_is(*at, "/");
    if (token_is(*at, ", AND И"))
        next = past(*at, ", AND И");
    else if (next->line != next[-1].line || !next[1].joined ||
             !citation_read_id(&(const struct token *){next}, &CITATION_NONE))
        return false;
    *at = next;
    return true;
}

/* The series of a list's first number, if that names none. */
static struct citation own_series(const struct notice *notice)
{
    struct citation series = notice->own;
    series.number = 0;
    return series;
}

static void read_list(struct reader *reader, const struct token *at)
{
    struct notice *notice = reader->notice;
    struct citation series = own_series(notice);
    size_t before = notice->count;
    while (read_warning(&at, &series, notice)) {
        if (is_qualified(at)) {
            notice->count = before;
            return;
        }
        if (!read_separator(&at))
            return;
        const struct token *end = after_this_message(at);
        if (end && !read_expiry(reader, end, true))
            reader->cancels_itself |=
                token_follows_stop(end) && !is_qualified(end) && end->kind != TOKEN_NUMBER;
    }
}

/* Reads the words after CANCEL. */
static void read_cancel(struct reader *reader, const struct token *at)
{
    const struct token *end = after_this_message(at);
    if (read_expiry(reader, end ? end : past(past(at, THIS), MESSAGE), end != NULL))
        return;
    if (!end) {
        read_list(reader, past(at, "AND SUPERSEDES REPLACES :"));
    } else if (token_is(end, "AND")) {
        size_t before = reader->notice->count;
        read_list(reader, end + 1);
        reader->cancels_itself |= reader->notice->count > before;
    }
}

static const struct token *past_auxiliaries(const struct token *at)
{
    return past(at, "IS ARE HAS HAVE BEEN HEREBY NOW");
}

/* NAV. WARN. NO. 94 CANCELLED, perhaps with more warnings or its date before the last word. */
static bool read_cancelled(const struct token *at, double received, struct notice *notice)
{
    /* A word at the end of the line before could name another series. */
    struct citation series = at[-1].kind == TOKEN_WORD ? CITATION_NONE : own_series(notice);
    size_t before = notice->count;
    bool valid = read_warning(&at, &series, notice) && (series.titled || !series.number);
    for (int count = 1; valid && read_separator(&at); count++)
        valid = count < NOTICE_MAX_CANCELLED && read_warning(&at, &series, notice);
    dategroup_read(&at, received);
    at = past_auxiliaries(at);
    valid = valid && token_is(at, CANCELLED) && token_follows_stop(at + 1) &&
            !is_qualified(at + 1) && at[1].kind != TOKEN_NUMBER;
    if (!valid)
        notice->count = before;
    return valid;
}

static bool opens_sentence(const struct token *at)
{
    return at->line != at[-1].line ||
           (token_is(at - 1, ".") && !token_is(at - 2, "NAV NAUT WARN NR NO"));
}

static void read_cancellations(struct reader *reader, const struct token *at)
{
    for (; at->kind != TOKEN_END; at++) {
        if (token_is(at, CANCEL) && !token_is(at - 1, "NOT НЕ"))
            read_cancel(reader, at + 1);
        const struct token *end = after_this_message(at);
        if (end && token_is(end = past_auxiliaries(past(end, "WILL BE")), CANCELLED))
            read_expiry(reader, end + 1, true);
        reader->cancels_itself |= token_is(at, "SELF") &&
                                  token_is(past(at + 1, "-"), "CANCELLING") &&
                                  token_follows_stop(past(at + 1, "-") + 1);
        if (opens_sentence(at))
            read_cancelled(at, reader->received, reader->notice);
    }
}

/* The first series and number that begin a heading line or follow its date, unless cancelled. */
static struct citation read_own(const struct token *at, double received)
{
    struct notice unused = {.count = 0};
    for (; at->kind != TOKEN_END && at->line <= HEADING_LINES && !token_is(at, CANCEL); at++) {
        struct citation own;
        const struct token *end = at;
        if (at->line == at[-1].line || read_cancelled(at, received, &unused))
            continue;
        dategroup_read(&end, received);
        if (citation_read_series(&end, &own) && own.titled && end[-1].line == at->line)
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
        read_cancellations(&reader, tokens + TOKEN_MARGIN);
    if (reader.cancels_itself && isnan(notice->expires))
        notice->expires = message->received;
    free(tokens);
}
