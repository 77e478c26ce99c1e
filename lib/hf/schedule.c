#include "hf/schedule.h"

#include "base/number.h"
#include "base/row.h"
#include "base/utc.h"
#include "base/utf8.h"
#include "message/message.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

bool schedule_parse_time(const char *text, double *seconds)
{
    int parts[3] = {0}, count = 0;
    for (; count < 3 && isdigit((unsigned char)*text); count++) {
        parts[count] = *text++ - '0';
        if (isdigit((unsigned char)*text))
            parts[count] = parts[count] * 10 + *text++ - '0';
        else if (count > 0 || *text != ':')
            return false;
        text += *text == ':' && text[1];
    }
    *seconds = parts[0] * HOUR + parts[1] * MINUTE + parts[2];
    return !*text && count >= 2 && parts[1] < 60 && parts[2] < 60 && *seconds <= DAY;
}

static const char BLANKS[] = " \t;\"";

static const char *next_word(char **line)
{
    *line += strspn(*line, BLANKS);
    char *word = *line;
    *line += strcspn(word, BLANKS);
    if (**line)
        *(*line)++ = '\0';
    return word;
}

static void copy_station(char station[SCHEDULE_STATION_SIZE], const char *text)
{
    size_t length = 0;
    text += strspn(text, BLANKS);
    for (uint32_t c; length + UTF8_MAX < SCHEDULE_STATION_SIZE && (c = utf8_next(&text));)
        if (c != '"')
            length += utf8_encode(utf8_is_control(c) ? ' ' : c, station + length);
    while (length > 0 && station[length - 1] == ' ')
        length--;
    station[length] = '\0';
}

/* A # begins a comment, unless it is in quotes or begins a spreadsheet's error. */
static void cut_comment(char *line)
{
    char *start = line + strspn(line, BLANKS);
    if (*start == '#') {
        *line = (char)(row_is_comment(start) ? '\0' : *line);
        return;
    }
    *row_find(line, '#') = '\0';
}

/* In 8416,5,North Cape and 8416,5 North Cape, the 5 may be a decimal. In 4210,5th it is not. */
static bool may_be_decimals(const char *khz, const char *rest)
{
    size_t digits = strspn(rest, "0123456789");
    return khz[-1] != '"' && !strpbrk(khz, ".,") && digits > 0 &&
           (!rest[digits] || isspace((unsigned char)rest[digits]));
}

const char *schedule_add(struct schedule *schedule, char *line)
{
    cut_comment(line);
    const char *after = line + strspn(line, BLANKS);
    after += strspn(after, "0123456789:");
    bool commas = after[strspn(after, "\" ")] == ',';
    row_normalise(line);
    for (char *at = line; *(at = row_find(at, commas ? ',' : ';'));)
        *at = '\t';
    line += strspn(line, BLANKS);
    if (!*line || strncasecmp(line, "start", strlen("start")) == 0)
        return NULL;
    if (schedule->count == SCHEDULE_MAX)
        return "a schedule holds 2000 broadcasts at most";
    struct broadcast broadcast;
    double end;
    if (!schedule_parse_time(next_word(&line), &broadcast.start))
        return "the start is not a time such as 01:40 or 01:40:30";
    if (!schedule_parse_time(next_word(&line), &end))
        return "the end is not a time such as 02:10 or 02:10:30";
    const char *khz = next_word(&line);
    if (!number_parse_real(khz, &broadcast.khz) || broadcast.khz < SCHEDULE_LOWEST_KHZ ||
        broadcast.khz > SCHEDULE_HIGHEST_KHZ)
        return "the frequency is not from 100 to 30000 kHz";
    if (commas && may_be_decimals(khz, line))
        return "if commas separate the fields, a number with a decimal comma needs quotes";
    if (schedule_is_518(broadcast.khz))
        return "518 kHz needs its own receiver, which is never retuned";
    broadcast.length = end < broadcast.start ? end + DAY - broadcast.start : end - broadcast.start;
    if (broadcast.length == 0)
        return "the broadcast ends when it starts";
    copy_station(broadcast.station, line);
    schedule->broadcasts[schedule->count++] = broadcast;
    return NULL;
}

double schedule_since(const struct broadcast *broadcast, double utc)
{
    double since = fmod(utc - broadcast->start, DAY);
    return since < 0 ? since + DAY : since;
}

const struct broadcast *schedule_now(const struct schedule *schedule, double utc)
{
    const struct broadcast *best = NULL;
    for (int i = 0; i < schedule->count; i++) {
        const struct broadcast *each = &schedule->broadcasts[i];
        double since = schedule_since(each, utc);
        if (since < each->length && (!best || since < schedule_since(best, utc)))
            best = each;
    }
    return best;
}

const struct broadcast *schedule_next(const struct schedule *schedule, double utc)
{
    const struct broadcast *best = NULL;
    for (int i = 0; i < schedule->count; i++) {
        const struct broadcast *each = &schedule->broadcasts[i];
        if (!best || schedule_since(each, utc) > schedule_since(best, utc))
            best = each;
    }
    return best;
}

bool schedule_is_518(double khz)
{
    const double passband_khz = 3.5;
    return fabs(khz - KHZ_INTERNATIONAL) <= passband_khz;
}
