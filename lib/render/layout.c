#include "render/layout.h"

#include "base/utc.h"
#include "message/mask.h"
#include "render/wrap.h"
#include "safetynet/egc_heading.h"

#include <math.h>
#include <strings.h>

enum { FEEDS = 2, FEEDS_SAFETYNET = 5, FEEDS_BARE = 1 };

const char *layout_end_reason(const json_t *record)
{
    static const char *const causes[][2] = {
        {"nnnn", NULL},
        {"header", "next message began"},
        {"phasing", "station paused"},
        {"emission", "station signed off"},
        {"lost", "signal lost"},
        {"eof", "input ended"},
        {"limit", "too long"},
    };
    const char *end = record_text(record, "end", "nnnn");
    for (size_t i = 0; i < COUNT(causes); i++)
        if (strcasecmp(end, causes[i][0]) == 0)
            return causes[i][1];
    return end;
}

static void add_time(struct buffer *text, double time)
{
    struct tm date = utc_to_date(time);
    buffer_printf(text, "%04d-%02d-%02d %02d:%02d UTC", date.tm_year + 1900, date.tm_mon + 1,
                  date.tm_mday, date.tm_hour, date.tm_min);
}

const char *layout_title(const struct message *message)
{
    return record_text_is(message->record, "priority", "distress")  ? "DISTRESS"
           : record_text_is(message->record, "priority", "urgency") ? "URGENCY"
           : message->service == SERVICE_SAFETYNET                  ? "SafetyNET"
           : message->service == SERVICE_UNFRAMED                   ? "Sent without a header"
                                                  : mask_subject_title(message->subject);
}

void layout_cancellation(const json_t *record, struct buffer *text)
{
    double expires = record_time(record, "expires", NAN);
    if (record_flag(record, "cancelled")) {
        buffer_printf(text, "Cancelled by %s", record_text(record, "cancelled_by", "its station"));
    } else if (record_flag(record, "expired") && !isnan(expires)) {
        buffer_add_text(text, "Expired ");
        add_time(text, expires);
    }
}

static void add_heading(struct buffer *text, const char *name, const json_t *record)
{
    double khz = record_number(record, "khz", 0), time = record_time(record, "received", NAN);
    double copies = record_number(record, "copies", 1);
    buffer_add_text(text, name);
    if (khz > 0)
        buffer_printf(text, "  %.10g kHz", khz);
    buffer_printf(text, "  CER %.0f%%\n", record_number(record, "cer", 0));
    if (isnan(time))
        return;
    add_time(text, time);
    if (copies > 1)
        buffer_printf(text, "  %.0f copies", copies);
    buffer_add_text(text, "\n");
}

static void add_lines(struct buffer *text, const char *lines)
{
    if (*lines)
        buffer_printf(text, "%s\n", lines);
}

/* Wraps the text onto the page, and frees it. */
static void add_to_page(struct buffer *text, const struct layout *layout, enum service service,
                        struct buffer *page)
{
    bool safetynet = service == SERVICE_SAFETYNET;
    int usual = layout->bare ? 0 : safetynet ? LAYOUT_WIDTH_SAFETYNET : LAYOUT_WIDTH;
    int feeds = layout->bare ? FEEDS_BARE : safetynet ? FEEDS_SAFETYNET : FEEDS;
    wrap_text(buffer_text(text), (size_t)(layout->width < 0 ? usual : layout->width), page);
    while (feeds-- > 0)
        buffer_add_text(page, "\n");
    page->failed |= text->failed;
    buffer_free(text);
}

static void add_service(struct buffer *text, const struct message *message)
{
    if (message->service == SERVICE_UNFRAMED)
        buffer_add_text(text, "Sent without a header\n");
    if (message->service == SERVICE_SAFETYNET)
        egc_heading_add(message->record, text);
    if (record_text_is(message->record, "priority", "distress"))
        buffer_add_text(text, "Priority: DISTRESS\n");
    if (record_text_is(message->record, "priority", "urgency"))
        buffer_add_text(text, "Priority: URGENCY\n");
}

static void end_line(struct buffer *text)
{
    if (text->length > 0 && text->bytes[text->length - 1] != '\n')
        buffer_add_text(text, "\n");
}

static void add_sender_and_subject(struct buffer *text, const struct message *message,
                                   const struct sender *sender)
{
    if (sender)
        sender_format(sender, text);
    end_line(text);
    if (message->service == SERVICE_NAVTEX)
        add_lines(text, mask_subject_title(message->subject));
    layout_cancellation(message->record, text);
    end_line(text);
}

static void lay_out_message(const struct message *message, const struct layout *layout,
                            struct buffer *page)
{
    struct buffer text = {0};
    bool navtex = message->service == SERVICE_NAVTEX;
    if (!layout->bare) {
        add_heading(&text, message->id, message->record);
        add_service(&text, message);
        add_sender_and_subject(&text, message, layout->sender);
    } else if (navtex) {
        buffer_printf(&text, "ZCZC %s\n", message->id);
    }
    add_lines(&text, message->text);
    if (message->whole && navtex)
        add_lines(&text, "NNNN");
    if (!message->whole && !layout->bare)
        buffer_printf(&text, "[cut short: %s]\n", layout_end_reason(message->record));
    add_to_page(&text, layout, message->service, page);
}

static void lay_out_fragment(const json_t *record, const struct layout *layout, struct buffer *page)
{
    struct buffer text = {0};
    if (!layout->bare) {
        add_heading(&text, "Fragment", record);
        add_lines(&text, record_text_is(record, "reason", "header-in-doubt") ? "Header in doubt"
                         : record_text_is(record, "reason", "overflow") ? "Rest of a long message"
                                                                        : "No header");
    }
    add_lines(&text, record_text(record, "text", ""));
    add_to_page(&text, layout, SERVICE_NAVTEX, page);
}

static void lay_out_call(const json_t *record, const struct layout *layout, struct buffer *page)
{
    struct buffer text = {0};
    double khz = record_number(record, "khz", 0), time = record_time(record, "received", NAN);
    buffer_add_text(&text, "DSC");
    if (!layout->bare && khz > 0)
        buffer_printf(&text, "  %.10g kHz", khz);
    buffer_add_text(&text, "\n");
    if (!layout->bare && !isnan(time))
        add_time(&text, time);
    end_line(&text);
    add_lines(&text, record_text(record, "text", ""));
    add_to_page(&text, layout, SERVICE_NAVTEX, page);
}

bool layout_wants(const json_t *record, const struct layout *layout)
{
    if (record_is(record, "dsc"))
        return layout->calls;
    return record_is(record, "message") ? !record_flag(record, "update")
                                        : layout->fragments && record_is(record, "fragment");
}

void layout_record(json_t *record, const struct layout *layout, struct buffer *page)
{
    struct message message;
    if (record_is(record, "message") && !message_read(&message, record, 0))
        lay_out_message(&message, layout, page);
    else if (record_is(record, "dsc"))
        lay_out_call(record, layout, page);
    else
        lay_out_fragment(record, layout, page);
}

void layout_break(const struct layout *layout, struct buffer *page)
{
    struct buffer text = {0};
    add_lines(&text, "\n[broken off: prints again]");
    add_to_page(&text, layout, SERVICE_NAVTEX, page);
}
