#include "cli/records.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"

#include <string.h>

json_t *records_parse(struct input *input, const struct line *line, struct message *message)
{
    *message = (struct message){0};
    if (strspn(line->text, " \t") == line->length)
        return NULL;
    char error[RECORD_ERROR_SIZE];
    json_t *record = record_parse(line->text, line->length, error);
    const char *wrong = !record                        ? error
                        : record_is(record, "message") ? message_read(message, record, clock_utc())
                                                       : NULL;
    if (!wrong) {
        input_accept(input);
        return record;
    }
    input_reject(input, line, wrong, "if this is another decoder's log, read it with nvx-frame");
    json_decref(record);
    *message = (struct message){0};
    return NULL;
}

json_t *records_next(struct input *input, struct message *message)
{
    json_t *record = NULL;
    for (struct line line; !record && input_line(input, &line);)
        record = records_parse(input, &line, message);
    return record;
}

json_t *records_status(const char *part, const char *name, double khz, const char *detail)
{
    json_t *record = cli_allocated(
        json_pack("{ss ss sb}", "type", "status", "part", part, "fault", detail != NULL));
    record_set_time(record, "time", clock_utc());
    if (detail)
        record_set_text(record, "detail", detail);
    if (khz > 0)
        record_set_number(record, "khz", khz, 3);
    if (name)
        record_set_text(record, "name", name);
    return record;
}

void records_write(const json_t *record)
{
    struct buffer line = {0};
    record_format(record, &line);
    output_buffer(&line);
}

void records_write_new(json_t *record)
{
    records_write(cli_allocated(record));
    json_decref(record);
}
