#include "details.h"

#include "bridge/cause.h"
#include "cli/error.h"
#include "config/senders.h"
#include "safetynet/egc_heading.h"

static const char *kind_of(const struct message *message)
{
    if (cause_is_sar(message))
        return "sar";
    if (message->subject == 'B' || message->subject == 'E')
        return "weather";
    return message->subject == 'A' || message->subject == 'L' ? "warning" : "other";
}

/* Adds the text, if there is any, and frees it. */
static void add_note(json_t *notes, struct buffer *text)
{
    if (text->length > 0)
        json_array_append_new(notes, json_string(buffer_text(text)));
    buffer_free(text);
}

static json_t *notes_of(const struct message *message)
{
    json_t *notes = json_array();
    struct buffer text = {0};
    if (!message->whole)
        buffer_printf(&text, "Cut short: %s", layout_end_reason(message->record));
    add_note(notes, &text);
    layout_cancellation(message->record, &text);
    add_note(notes, &text);
    if (message->service == SERVICE_SAFETYNET)
        egc_heading_add(message->record, &text);
    add_note(notes, &text);
    return notes;
}

void details_add(const struct message *message, const struct shapes *shapes,
                 const struct own_position *here)
{
    static const char *const UNUSED[] = {"sure", "raw", "raw_sure"};
    json_t *record = message->record;
    struct sender sender = sender_identify(senders_list(), here, message);
    json_object_set_new(record, "sender", sender_record(&sender));
    record_set_text(record, "title", layout_title(message));
    record_set_text(record, "kind", kind_of(message));
    json_object_set_new(record, "notes", notes_of(message));
    json_object_set_new(record, "incomplete", json_boolean(shapes->incomplete));
    json_object_set_new(record, "forecast",
                        json_boolean(chart_is_weather(message) && !cause_is_sar(message)));
    for (size_t i = 0; i < COUNT(UNUSED); i++)
        json_object_del(record, UNUSED[i]);
}

void details_add_to_sar(json_t *record, const struct own_position *here)
{
    struct message message;
    struct shapes shapes;
    if (record_is(record, "message") && !message_read(&message, record, 0)) {
        if (!shapes_read(&shapes, message.text, message.whole))
            cli_fail("out of memory");
        chart_measure(&message, &shapes, here, INFINITY);
        details_add(&message, &shapes, here);
        shapes_free(&shapes);
        return;
    }
    record_set_text(record, "kind", "sar");
    record_set_text(record, "id", record_is(record, "dsc") ? "DSC" : "Alert");
    record_set_text(record, "title",
                    record_flag(record, "self_cancel") ? "self-cancel"
                                                       : record_text(record, "category", ""));
    if (record_flag(record, "damaged"))
        json_object_set_new(record, "notes", json_pack("[s]", "Damaged: parts are in doubt"));
}
