#include "frame/csv_log.h"

#include "base/number.h"
#include "base/row.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_FIELDS = 64, MAX_NAMES = 5 };

static const char *const NAMES[CSV_COLUMNS][MAX_NAMES] = {
    [CSV_TEXT] = {"message", "text"},
    [CSV_ID] = {"id", "message id", "code"},
    [CSV_STATION] = {"sid", "station", "b1"},
    [CSV_SUBJECT] = {"tid", "subject", "b2"},
    [CSV_SERIAL] = {"mid", "serial", "b3b4"},
    [CSV_DATE] = {"date"},
    [CSV_TIME] = {"time", "received", "timestamp", "datetime", "utc"},
    [CSV_KHZ] = {"khz"},
    [CSV_END] = {"end"},
};

/* Returns the number of fields; 0 if the row is malformed. */
static size_t split(char *row, char separator, const char *fields[MAX_FIELDS])
{
    size_t count = 0;
    for (char *field; row; fields[count++] = field)
        if (count == MAX_FIELDS || !row_take_field(&row, separator, &field))
            return 0;
    return count;
}

/* Returns the number of columns that it knows. */
static int find_columns(struct csv_log *log, const char *const *fields)
{
    int found = 0;
    for (int column = 0; column < CSV_COLUMNS; column++) {
        log->position[column] = -1;
        for (size_t i = log->width; i-- > 0;)
            for (size_t name = 0; name < MAX_NAMES && NAMES[column][name]; name++)
                if (strcasecmp(fields[i], NAMES[column][name]) == 0)
                    log->position[column] = (int)i;
        found += log->position[column] >= 0;
    }
    int station = log->position[CSV_STATION];
    log->local_time = station >= 0 && strcasecmp(fields[station], "sid") == 0;
    return found;
}

bool csv_log_start(struct csv_log *log, const char *line)
{
    for (const char *separator = ",;\t|"; *separator; separator++) {
        const char *fields[MAX_FIELDS];
        for (size_t i = 0; i < MAX_FIELDS; i++)
            fields[i] = "";
        char *copy = strchr(line, *separator) ? strdup(line) : NULL;
        *log = (struct csv_log){.separator = *separator,
                                .width = copy ? split(copy, *separator, fields) : 0};
        int found = find_columns(log, fields);
        free(copy);
        if (found >= 2 && log->position[CSV_TEXT] >= 0)
            return true;
    }
    return false;
}

bool csv_log_quote_is_open(const char *text, size_t length, bool open)
{
    for (size_t i = 0; i < length; i++)
        open ^= text[i] == '"';
    return open;
}

/* A spreadsheet may write the serial number 07 as 7 or 7.0. */
static void add_header(const char *const value[CSV_COLUMNS], struct buffer *text)
{
    double serial;
    if (strlen(value[CSV_ID]) == 4 && isalpha((unsigned char)*value[CSV_ID]))
        buffer_printf(text, "ZCZC %s\n", value[CSV_ID]);
    else if (number_parse_real(value[CSV_SERIAL], &serial) && serial >= 0 && serial < 100 &&
             serial == floor(serial))
        buffer_printf(text, "ZCZC %s%s%02lld\n", value[CSV_STATION], value[CSV_SUBJECT],
                      (long long)serial);
}

static void read_values(const char *const value[CSV_COLUMNS], struct time_hint hint,
                        struct csv_message *message, struct buffer *text)
{
    char time[96];
    snprintf(time, sizeof time, "%s%s%s", value[CSV_DATE],
             *value[CSV_DATE] && *value[CSV_TIME] ? " " : "", value[CSV_TIME]);
    message->has_time = *time;
    message->stamp = timestamp_read(time, hint);
    if (!number_parse_real(value[CSV_KHZ], &message->khz) || message->khz < 1 || message->khz > 1e7)
        message->khz = NAN;
    /* The apostrophe of render/csv.h. */
    const char *body = value[CSV_TEXT];
    body += body[0] == '\'' && !isalpha((unsigned char)body[1]);
    bool framed = strncasecmp(body + strspn(body, " \n"), "ZCZC", 4) == 0;
    if (!framed && (*body || *value[CSV_ID] || *value[CSV_SERIAL]))
        add_header(value, text);
    buffer_printf(text, "%s\n", body);
    message->whole = !framed && (!*value[CSV_END] || strcasecmp(value[CSV_END], "nnnn") == 0);
    buffer_add_text(text, message->whole ? "NNNN\n" : "");
}

bool csv_log_read(const struct csv_log *log, const char *row, struct time_hint hint,
                  struct csv_message *message, struct buffer *text)
{
    const char *fields[MAX_FIELDS], *value[CSV_COLUMNS];
    char *copy = strdup(row);
    size_t count = copy ? split(copy, log->separator, fields) : 0;
    /* A separator in a text without quotes would cut the text short. */
    while (count > log->width && !*fields[count - 1])
        count--;
    bool valid = count > (size_t)log->position[CSV_TEXT] && count <= log->width;
    for (int column = 0; column < CSV_COLUMNS; column++) {
        int position = log->position[column];
        value[column] = position >= 0 && (size_t)position < count ? fields[position] : "";
    }
    if (valid)
        read_values(value, hint, message, text);
    free(copy);
    return valid;
}
