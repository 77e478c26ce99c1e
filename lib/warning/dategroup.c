#include "warning/dategroup.h"

#include "base/utc.h"
#include "message/ageing.h"

#include <math.h>
#include <string.h>

enum { MONTHS = 12, MOSCOW_S = 3 * HOUR, MONTH_LATE_S = 3 * DAY, YEAR_LATE_S = 45 * DAY };
enum { YEARS_AHEAD = 2 };

struct group {
    int day, hour, minute;
    int month, year; /* 0 if left out */
    bool moscow;
};

static int month_of(const struct token *token)
{
    static const char *const names[MONTHS] = {"JAN JANUARY JANV ENE GEN ЯНВ ЯНВАРЯ",
                                              "FEB FEBRUARY FEV ФЕВ ФЕВР ФЕВРАЛЯ",
                                              "MAR MARCH MRZ MARS МАР МАРТ МАРТА",
                                              "APR APRIL AVR ABR АПР АПРЕЛЯ",
                                              "MAY MAI MAJ MAG МАЙ МАЯ",
                                              "JUN JUNE JUIN GIU ИЮН ИЮНЬ ИЮНЯ",
                                              "JUL JULY JUIL LUG ИЮЛ ИЮЛЬ ИЮЛЯ",
                                              "AUG AUGUST AOUT AGO АВГ АВГУСТА",
                                              "SEP SEPT SEPTEMBER SET СЕН СЕНТ СЕНТЯБРЯ",
                                              "OCT OKT OCTOBER OUT OTT ОКТ ОКТЯБРЯ",
                                              "NOV NOVEMBER НОЯ НОЯБ НОЯБР НОЯБРЯ",
                                              "DEC DEZ DES DECEMBER DIC ДЕК ДЕКАБРЯ"};
    /* The zone may run into it, as in 181954ZMAR26. */
    struct token word = *token;
    size_t zone = strncmp(word.text, "UTC", 3) == 0 ? 3 : word.text[0] == 'Z';
    if (word.length > zone) {
        word.length -= zone;
        memmove(word.text, word.text + zone, word.length + 1);
    }
    for (int month = 0; month < MONTHS; month++)
        if (token_is(&word, names[month]))
            return month + 1;
    return 0;
}

static double time_in(const struct group *group, int year, int month)
{
    double midnight;
    return utc_from_date(year, month, group->day, 0, 0, 0, &midnight)
               ? midnight + group->hour * HOUR + group->minute * MINUTE
               : NAN;
}

static double resolve(const struct group *group, double received)
{
    if (group->year)
        return time_in(group, group->year, group->month);
    struct tm date = utc_to_date(received);
    double earliest = received - (group->month ? YEAR_LATE_S : MONTH_LATE_S);
    for (int step = -2; ageing_date_is_set(received) && step <= MONTHS; step++) {
        int months = (date.tm_year + 1900) * MONTHS + date.tm_mon + step;
        double time = time_in(group, months / MONTHS, months % MONTHS + 1);
        if (time >= earliest && (!group->month || group->month == months % MONTHS + 1))
            return time;
    }
    return NAN;
}

static bool could_be_year(const struct token *token)
{
    return token_is_number(token, 2, 2) ||
           (token_is_number(token, 4, 4) && token->number / 100 == 20);
}

static bool is_coming_year(const struct token *token, double received)
{
    int ahead = 2000 + token->number % 100 - (utc_to_date(received).tm_year + 1900);
    return could_be_year(token) && ahead >= 0 && ahead <= YEARS_AHEAD;
}

static bool ends_group(const struct token *token)
{
    return token_follows_stop(token) || token_is(token, ", ) AND AT UTC Z BT NNNN") ||
           (token_is(token, "/ -") && token[1].kind != TOKEN_NUMBER);
}

/* False if what follows the month may be a year, but cannot be read as one. */
static bool read_year(const struct token **at, double received, int *year)
{
    const struct token *token = *at;
    /* After MAR. it could also number a paragraph. */
    if (token_is(token, ". , / -") && token[1].line == token->line &&
        (token[1].kind == TOKEN_DOUBTFUL || is_coming_year(token + 1, received) ||
         (could_be_year(token + 1) && (token[1].joined || token[1].length == 4))))
        token++;
    if (token->kind != TOKEN_NUMBER)
        return token->kind != TOKEN_DOUBTFUL;
    bool same_line = token->line == token[-1].line;
    /* On the next line, it may number a paragraph, or be the time of signing. */
    if (!could_be_year(token))
        return !same_line;
    if (!ends_group(token + 1) && (token[1].joined || !is_coming_year(token, received)))
        return false;
    if (!same_line && token[1].kind != TOKEN_END && token[2].line == token->line)
        return false;
    *year = 2000 + token->number % 100;
    *at = token + 1;
    return true;
}

static bool read_zone(const struct token **at, struct group *group)
{
    const struct token *token = *at + token_is(*at, "(");
    group->moscow = token_is(token, "МСК MSK");
    if (!group->moscow && !token_is(token, "UTC Z GMT UT"))
        return false;
    *at = token + 1 + (token > *at && token_is(token + 1, ")"));
    return true;
}

static bool set_clock(struct group *group, int digits)
{
    group->hour = digits / 100;
    group->minute = digits % 100;
    return group->minute < 60 && digits <= 2400;
}

static double time_of(const struct group *group, double received)
{
    return resolve(group, received) - (group->moscow ? MOSCOW_S : 0);
}

double dategroup_read(const struct token **at, double received)
{
    const struct token *token = *at, *clock = token + 1 + token_is(token + 1, "/");
    int digits = token->number;
    if (token_is_number(token, 2, 2) && token_is_number(clock, 4, 4))
        digits = digits * 10000 + (token = clock)->number;
    else if (!token_is_number(token, 6, 6))
        return NAN;
    token++;
    struct group group = {.day = digits / 10000};
    bool zoned = read_zone(&token, &group);
    token += token_is(token, ",") && month_of(token + 1);
    group.month = month_of(token);
    token += group.month > 0;
    if (!set_clock(&group, digits % 10000) ||
        (group.month ? !read_year(&token, received, &group.year)
                     : !zoned || token->kind == TOKEN_DOUBTFUL || !token_follows_stop(token)))
        return NAN;
    *at = token;
    return time_of(&group, received);
}

/* AT 1954 UTC */
static bool read_clock(const struct token **at, struct group *group)
{
    const struct token *digits = *at + token_is(*at, "AT ,"), *token = digits + 1;
    struct group with_clock = *group;
    if (!token_is_number(digits, 4, 4) || !read_zone(&token, &with_clock) ||
        !set_clock(&with_clock, digits->number))
        return false;
    *group = with_clock;
    *at = token;
    return true;
}

double dategroup_read_long(const struct token **at, double received)
{
    const struct token *token = *at;
    struct group group = {.hour = 24};
    bool timed = read_clock(&token, &group);
    token += token_is(token, "ON");
    if (!token_is_number(token, 1, 2))
        return NAN;
    group.day = token++->number;
    token += token_is(token, "ST ND RD TH");
    group.month = month_of(token);
    if (!group.month)
        return NAN;
    token++;
    timed = timed || read_clock(&token, &group);
    if (!read_year(&token, received, &group.year))
        return NAN;
    timed = timed || read_clock(&token, &group);
    double time = time_of(&group, received);
    /* In 18 MAR 2000, what looks like a year is the time. */
    if (!timed && !(time > received && (token->kind == TOKEN_END || token_is(token, ". ="))))
        return NAN;
    *at = token;
    return time;
}
