#include "meaning/dategroup.h"

#include "base/utc.h"
#include "message/ageing.h"

#include <math.h>

enum { MONTHS = 12, MOSCOW_S = 3 * HOUR, MONTH_LATE_S = 3 * DAY, YEAR_LATE_S = 45 * DAY };

struct group {
    int day, hour, minute;
    int month, year; /* 0 if left out */
};

static int month_of(const struct token *token)
{
    static const char *const names[MONTHS] = {"JAN JANUARY ЯНВ ЯНВАРЯ",
                                              "FEB FEBRUARY ФЕВ ФЕВР ФЕВРАЛЯ",
                                              "MAR MARCH MRZ МАР МАРТ МАРТА",
                                              "APR APRIL АПР АПРЕЛЯ",
                                              "MAY MAI MAJ МАЙ МАЯ",
                                              "JUN JUNE ИЮН ИЮНЬ ИЮНЯ",
                                              "JUL JULY ИЮЛ ИЮЛЬ ИЮЛЯ",
                                              "AUG AUGUST АВГ АВГУСТА",
                                              "SEP SEPT SEPTEMBER СЕН СЕНТ СЕНТЯБРЯ",
                                              "OCT OKT OCTOBER ОКТ ОКТЯБРЯ",
                                              "NOV NOVEMBER НОЯ НОЯБ НОЯБР НОЯБРЯ",
                                              "DEC DEZ DES DECEMBER ДЕК ДЕКАБРЯ"};
    for (int month = 0; month < MONTHS; month++)
        if (token_is(token, names[month]))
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

/* False if what follows the month may be a year, but cannot be read as one. */
static bool read_year(const struct token **at, int *year)
{
    const struct token *token = *at;
    if (token->kind != TOKEN_NUMBER)
        return token->kind != TOKEN_DOUBTFUL;
    bool fits = token->length == 2 || (token->length == 4 && token->number / 100 == 20);
    /* On the next line, it may number a paragraph, or be the time of signing. */
    if (token->line != token[-1].line && !fits)
        return true;
    if (!fits || !(token_follows_stop(token + 1) || token_is(token + 1, ", ) AND")))
        return false;
    if (token->line != token[-1].line && token[1].kind != TOKEN_END && token[2].line == token->line)
        return false;
    *year = 2000 + token->number % 100;
    ++*at;
    return true;
}

double dategroup_read(const struct token **at, double received)
{
    const struct token *token = *at;
    int figures = token->number;
    if (token_is_number(token, 2, 2) && token_is(token + 1, "/") &&
        token_is_number(token + 2, 4, 4))
        figures = figures * 10000 + (token += 2)->number;
    else if (!token_is_number(token, 6, 6))
        return NAN;
    token++;
    struct group group = {
        .day = figures / 10000, .hour = figures / 100 % 100, .minute = figures % 100};
    bool moscow = token_is(token, "МСК MSK"), zoned = moscow || token_is(token, "UTC Z GMT UT");
    token += zoned;
    group.month = month_of(token);
    token += group.month > 0;
    if (group.minute >= 60 || figures % 10000 > 2400 ||
        (group.month ? !read_year(&token, &group.year)
                     : !zoned || token->kind == TOKEN_DOUBTFUL || !token_follows_stop(token)))
        return NAN;
    *at = token;
    return resolve(&group, received) - (moscow ? MOSCOW_S : 0);
}
