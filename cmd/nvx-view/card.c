#include "card.h"

#include "base/utc.h"
#include "bridge/cause.h"
#include "cli/clock.h"
#include "config/senders.h"
#include "safetynet/egc_heading.h"
#include "screen.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { BRIEF_ROWS = 2, TEXT_ROWS = 16, PREVIEW_BYTES = 400, TIME_SIZE = 48 };

static const char UNREADABLE[] = "This message cannot be read.";

static enum colour colour_of(const struct message *message)
{
    return cause_is_sar(message)     ? COLOUR_DANGER
           : message->subject == 'B' ? COLOUR_CAUTION
                                     : COLOUR_STRONG;
}

static const char *format_time(const json_t *record, const char *format, char text[TIME_SIZE])
{
    double time = record_time(record, "received", NAN);
    struct tm date = utc_to_date(isnan(time) ? 0 : time);
    return !isnan(time) && strftime(text, TIME_SIZE, format, &date) ? text : "";
}

static const char *validity_label(const json_t *record)
{
    return record_flag(record, "cancelled") ? "CANCELLED"
           : record_flag(record, "expired") ? "EXPIRED"
                                            : NULL;
}

static void put_mark(struct pen *pen, enum colour colour, const char *mark)
{
    struct pen reserved = pen_reserve(pen, (int)strlen(mark) + 1);
    pen_repeat(&reserved, colour, " ", 1);
    pen_badge(&reserved, colour, mark);
}

static void draw_identity(struct pen *pen, const struct message *message, bool brief)
{
    const json_t *record = message->record;
    pen_printf(pen, colour_of(message), "%s ", message->id);
    if (brief && validity_label(record))
        put_mark(pen, COLOUR_CAUTION, validity_label(record));
    if (record_flag(record, "unread"))
        put_mark(pen, COLOUR_ACCENT, " NEW ");
    if (record_flag(record, "tagged"))
        pen_right(pen, COLOUR_CAUTION, pen->box.columns > DISPLAY_MIN_COLUMNS ? " ◆ tagged" : " ◆");
    pen_printf(pen, colour_of(message), " %s", layout_title(message));
    pen_line(pen);
}

static void draw_reception(struct pen *pen, const json_t *record)
{
    char time[TIME_SIZE];
    double khz = record_number(record, "khz", 0);
    if (khz > 0)
        pen_printf(pen, COLOUR_FAINT, "%.10g kHz  ", khz);
    pen_put(pen, COLOUR_FAINT, format_time(record, "%Y-%m-%d %H:%M UTC", time));
    pen_line(pen);
}

/* Draws the text, if there is any, and frees it. */
static void draw_note(struct pen *pen, enum colour colour, struct buffer *text)
{
    if (text->length > 0)
        pen_wrap(pen, colour, buffer_text(text));
    buffer_free(text);
}

static void draw_origin(struct pen *pen, struct state *state, const struct message *message)
{
    struct buffer text = {0};
    struct sender sender = senders_identify(state, message);
    sender_format(&sender, &text);
    if (message->service == SERVICE_SAFETYNET)
        egc_heading_add(message->record, &text);
    draw_note(pen, COLOUR_ACCENT, &text);
    layout_cancellation(message->record, &text);
    draw_note(pen, COLOUR_CAUTION, &text);
}

static void draw_text(struct pen *pen, const char *text, char doubtful)
{
    struct buffer adapted = {0};
    pen_received(pen, text, doubtful);
    if (!screen_adapt(text, &adapted))
        pen_wrap(pen, COLOUR_CAUTION, "[some characters were replaced: use a UTF-8 locale]");
    buffer_free(&adapted);
}

static void draw_end(struct pen *pen, const char *word, const json_t *record)
{
    double snr_db = record_number(record, "snr_db", NAN), cer = record_number(record, "cer", NAN);
    double copies = record_number(record, "copies", 1);
    pen_put(pen, COLOUR_RULE, "── ");
    pen_printf(pen, COLOUR_FAINT, "%s ", word);
    if (!isnan(cer))
        pen_right(pen, cer > CER_SATISFACTORY ? COLOUR_CAUTION : COLOUR_FAINT, " CER %.0f%%", cer);
    if (!isnan(snr_db))
        pen_right(pen, COLOUR_FAINT, " SNR %.0f dB ", snr_db);
    if (copies > 1)
        pen_right(pen, COLOUR_FAINT, " %.0f copies ", copies);
    pen_fill(pen, COLOUR_RULE, "─");
    pen_line(pen);
}

static void draw_call(struct pen *pen, const json_t *record)
{
    pen_wrapf(pen, COLOUR_DANGER, "%s %s", record_is(record, "dsc") ? "DSC" : "Alert",
              record_flag(record, "self_cancel") ? "self-cancel"
                                                 : record_text(record, "category", ""));
    draw_reception(pen, record);
    draw_text(pen, record_text(record, "text", ""), '*');
    if (record_flag(record, "damaged"))
        pen_wrap(pen, COLOUR_CAUTION, "[damaged: parts are in doubt]");
    draw_end(pen, "END", record);
}

void card_draw(struct pen *pen, struct state *state, json_t *record, int rows)
{
    struct message message;
    if (!record) {
        pen_wrap(pen, COLOUR_DANGER, UNREADABLE);
        return;
    }
    if (!record_is(record, "message") || message_read(&message, record, 0)) {
        draw_call(pen, record);
        return;
    }
    struct pen origin = pen_in((struct box){.columns = pen->box.columns}, 0);
    draw_origin(&origin, state, &message);
    bool brief = BRIEF_ROWS + origin.row + TEXT_ROWS > rows;
    draw_identity(pen, &message, brief);
    draw_reception(pen, record);
    if (!brief)
        draw_origin(pen, state, &message);
    if (BRIEF_ROWS + origin.row + TEXT_ROWS < rows)
        pen_line(pen);
    draw_text(pen, message.text, message.mark);
    if (!message.whole)
        pen_wrapf(pen, COLOUR_CAUTION, "[cut short: %s]", layout_end_reason(record));
    if (brief)
        draw_origin(pen, state, &message);
    draw_end(pen, message.whole && message.service == SERVICE_NAVTEX ? "NNNN" : "END", record);
}

static void put_preview(struct pen *pen, enum colour colour, const char *text)
{
    char start[PREVIEW_BYTES];
    struct buffer adapted = {0};
    snprintf(start, sizeof start, "%.*s", PREVIEW_BYTES - 1, text);
    for (char *end = start; (end = strpbrk(end, "\t\r\n"));)
        *end = ' ';
    screen_adapt(start, &adapted);
    pen_put(pen, colour, buffer_text(&adapted));
    buffer_free(&adapted);
}

static void start_entry_line(struct pen *pen, bool chosen)
{
    if (chosen)
        pen_background(pen, BACKGROUND_CHOSEN);
    pen_put(pen, COLOUR_ACCENT, chosen ? "▌" : " ");
    pen_reserve(pen, 1);
}

static void put_source(struct pen *pen, struct state *state, const struct message *message)
{
    struct buffer name = {0};
    struct sender sender = senders_identify(state, message);
    if (sender.certainty >= SENDER_LIKELY)
        sender_short_name(&sender, &name);
    if (message->khz > 0 && message->khz != KHZ_INTERNATIONAL)
        pen_printf(pen, COLOUR_ACCENT, "%.10g ", message->khz);
    put_preview(pen, COLOUR_TEXT, name.length > 0 ? buffer_text(&name) : layout_title(message));
    buffer_free(&name);
}

void card_entry(struct pen *pen, struct state *state, json_t *record, bool chosen)
{
    struct message message = {.text = UNREADABLE};
    char time[TIME_SIZE];
    start_entry_line(pen, chosen);
    if (record && !message_read(&message, record, 0)) {
        bool today = floor(message.received / DAY) == floor(clock_utc() / DAY);
        pen_put(pen, COLOUR_ACCENT, record_flag(record, "unread") ? "● " : "  ");
        pen_right(pen, COLOUR_FAINT, " %s", format_time(record, today ? "%H:%M" : "%d %b", time));
        pen_printf(pen, colour_of(&message), "%s ", message.id);
        put_source(pen, state, &message);
    }
    pen_line(pen);
    start_entry_line(pen, chosen);
    pen_put(pen, COLOUR_CAUTION, record_flag(record, "tagged") ? "◆ " : "  ");
    if (validity_label(record))
        pen_printf(pen, COLOUR_CAUTION, "%s ", validity_label(record));
    put_preview(pen, COLOUR_FAINT, message.text);
    pen_line(pen);
}
