#include "render/csv.h"

#include "base/utc.h"
#include "base/utf8.h"

#include <math.h>
#include <string.h>

/* New columns go at the end, so that scripts keep working. */
static const struct column {
    const char *name;
    const char *object, *field; /* where the value is, if not in the field of that name */
} COLUMNS[] = {
    {.name = "received"},
    {.name = "khz"},
    {.name = "id"},
    {.name = "station"},
    {.name = "subject"},
    {.name = "serial"},
    {"sender", "sender", "name"},
    {"sender_certainty", "sender", "certainty"},
    {"sender_distance_nm", "sender", "distance_nm"},
    {.name = "snr_db"},
    {.name = "cer"},
    {.name = "chars"},
    {.name = "errors"},
    {.name = "end"},
    {.name = "copies"},
    {.name = "type"},
    {.name = "file"},
    {.name = "text"},
};

static bool needs_apostrophe(const char *text)
{
    const char *first = text + strspn(text, " \t\r\n");
    bool numeric = strpbrk(first, "0123456789") && !first[strspn(first, "0123456789 .,:/-+()%E")];
    return numeric || (*first && strchr("=+-@", *first));
}

static void add_text(const char *text, struct buffer *table)
{
    buffer_add_text(table, needs_apostrophe(text) ? "\"'" : "\"");
    for (uint32_t character; (character = utf8_next(&text));) {
        buffer_add_text(table, character == '"' ? "\"" : "");
        buffer_add_char(table, character != '\n' && utf8_is_control(character) ? '*' : character);
    }
    buffer_add_text(table, "\"");
}

/* Spreadsheets read this form as a time, but not ISO 8601's with a T and a Z. */
static void add_time(double time, struct buffer *table)
{
    char text[UTC_TEXT_SIZE];
    utc_format(time, text);
    buffer_printf(table, "%.10s %.8s", text, text + 11);
}

static void add_value(const json_t *record, const struct column *column, struct buffer *table)
{
    const json_t *value =
        column->object ? json_object_get(json_object_get(record, column->object), column->field)
                       : json_object_get(record, column->name);
    double time = column == COLUMNS ? record_time(record, column->name, NAN) : NAN;
    if (!isnan(time))
        add_time(time, table);
    else if (json_is_number(value))
        buffer_printf(table, "%.10g", json_number_value(value));
    else if (json_is_string(value))
        add_text(json_string_value(value), table);
}

static void end_field(size_t column, struct buffer *table)
{
    buffer_add_text(table, column + 1 < COUNT(COLUMNS) ? "," : "\r\n");
}

void csv_header(struct buffer *table)
{
    buffer_add_text(table, "\xEF\xBB\xBF");
    for (size_t i = 0; i < COUNT(COLUMNS); i++) {
        buffer_add_text(table, COLUMNS[i].name);
        end_field(i, table);
    }
}

void csv_row(const json_t *record, struct buffer *table)
{
    for (size_t i = 0; i < COUNT(COLUMNS); i++) {
        add_value(record, &COLUMNS[i], table);
        end_field(i, table);
    }
}
