#include "bridge/fix.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

/* ddmm.mm or dddmm.mm, with its hemisphere in the next field. */
static double read_angle(const struct sentence *sentence, int number, const char *plus,
                         const char *minus, double most)
{
    const char *field = sentence_field(sentence, number);
    bool negative = sentence_field_is(sentence, number + 1, minus);
    double value;
    if (field[strspn(field, "0123456789.")] || !number_parse_real(field, &value) ||
        !(negative || sentence_field_is(sentence, number + 1, plus)))
        return NAN;
    double minutes = fmod(value, 100), degrees = floor(value / 100) + minutes / 60;
    return minutes >= 60 || degrees > most ? NAN : negative ? -degrees : degrees;
}

/* Four fields, from this one on. */
static void read_position(const struct sentence *sentence, int number, struct fix *fix)
{
    fix->latitude = read_angle(sentence, number, "N", "S", 90);
    fix->longitude = read_angle(sentence, number + 2, "E", "W", 180);
    if (isnan(fix->latitude) || isnan(fix->longitude))
        fix->latitude = fix->longitude = NAN;
}

static void read_rmc(const struct sentence *sentence, struct fix *fix)
{
    long date = sentence_number(sentence, 9);
    if (strlen(sentence_field(sentence, 9)) != 6 || date < 0 ||
        !sentence_time(sentence, 1, 2000 + date % 100, date / 100 % 100, date / 10000, &fix->time))
        fix->time = NAN;
    read_position(sentence, 3, fix);
}

bool fix_read(const struct sentence *sentence, struct fix *fix)
{
    *fix = (struct fix){NAN, NAN, NAN};
    if (sentence_is(sentence, "ZDA"))
        return sentence_time(sentence, 1, sentence_number(sentence, 4),
                             sentence_number(sentence, 3), sentence_number(sentence, 2),
                             &fix->time);
    if (sentence_is(sentence, "RMC") && sentence_field_is(sentence, 2, "A") &&
        !sentence_field_is(sentence, 12, "N"))
        read_rmc(sentence, fix);
    if (sentence_is(sentence, "GGA") && sentence_number(sentence, 6) > 0)
        read_position(sentence, 2, fix);
    /* GNS has a mode letter for each satellite system, and N means no fix. */
    const char *modes = sentence_field(sentence, 6);
    if (sentence_is(sentence, "GNS") && modes[strspn(modes, "N")])
        read_position(sentence, 2, fix);
    /* Before NMEA 0183 version 2, GLL had no status field. */
    if (sentence_is(sentence, "GLL") && !sentence_field_is(sentence, 6, "V") &&
        !sentence_field_is(sentence, 7, "N"))
        read_position(sentence, 1, fix);
    return !isnan(fix->time) || !isnan(fix->latitude);
}
