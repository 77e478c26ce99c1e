#include "message/record.h"

#include "base/utc.h"
#include "message/flat_json.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

json_t *record_parse(const char *line, size_t length, char error[RECORD_ERROR_SIZE])
{
    json_error_t why;
    json_t *record = flat_json_parse(line, length);
    if (!record)
        record = json_loadb(line, length, JSON_DECODE_ANY, &why);
    if (json_is_object(record))
        return record;
    snprintf(error, RECORD_ERROR_SIZE, "not a JSON record: %s", record ? "no object" : why.text);
    json_decref(record);
    return NULL;
}

static int append(const char *bytes, size_t length, void *line)
{
    buffer_add(line, bytes, length);
    return 0;
}

void record_format(const json_t *record, struct buffer *line)
{
    /* 15 digits write 4.2 as it was read, where 17 would not. */
    if (!flat_json_format(record, line) &&
        json_dump_callback(record, append, line, JSON_COMPACT | JSON_REAL_PRECISION(15)) != 0)
        line->failed = true;
    buffer_add_text(line, "\n");
}

bool record_is(const json_t *record, const char *type)
{
    return strcasecmp(record_text(record, "type", "message"), type) == 0;
}

bool record_text_is(const json_t *record, const char *field, const char *word)
{
    return strcasecmp(record_text(record, field, ""), word) == 0;
}

const char *record_text(const json_t *record, const char *field, const char *fallback)
{
    const char *text = json_string_value(json_object_get(record, field));
    return text ? text : fallback;
}

double record_number(const json_t *record, const char *field, double fallback)
{
    const json_t *value = json_object_get(record, field);
    return json_is_number(value) ? json_number_value(value) : fallback;
}

double record_time(const json_t *record, const char *field, double fallback)
{
    double time;
    return utc_parse(record_text(record, field, ""), &time) ? time : fallback;
}

bool record_flag(const json_t *record, const char *field)
{
    return json_is_true(json_object_get(record, field));
}

void record_set_number(json_t *record, const char *field, double value, int decimals)
{
    double scale = 1;
    while (decimals-- > 0)
        scale *= 10;
    value = round(value * scale) / scale;
    if (!isfinite(value))
        json_object_del(record, field);
    else if (value == floor(value) && fabs(value) < 1e15)
        json_object_set_new(record, field, json_integer((json_int_t)value));
    else
        json_object_set_new(record, field, json_real(value));
}

void record_set_text(json_t *record, const char *field, const char *text)
{
    json_object_set_new(record, field, json_string(text));
}

void record_set_time(json_t *record, const char *field, double time)
{
    char text[UTC_TEXT_SIZE];
    record_set_text(record, field, utc_format(time, text));
}
