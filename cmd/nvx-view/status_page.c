/* The status page: faults, alerts, radios, the archive and the printer. */
#include "banner.h"
#include "config/choices.h"
#include "config/own_position.h"
#include "db/alerts.h"
#include "db/archive.h"
#include "db/print_queue.h"
#include "db/ship.h"

enum { WARNING_KINDS = 1U << ALERT_NAVIGATIONAL | 1U << ALERT_METEOROLOGICAL };

static void draw_section(const struct display *display, struct pen *pen, const char *title,
                         void (*draw_lines)(const struct display *, struct pen *))
{
    pen_title(pen, title);
    int row = pen->row;
    draw_lines(display, pen);
    if (pen->row == row)
        pen_wrap(pen, COLOUR_FAINT, "None.");
    pen_line(pen);
}

static void draw_receivers(const struct display *display, struct pen *pen)
{
    for (size_t i = 0; i < json_array_size(display->monitor.receivers); i++) {
        const json_t *receiver = json_array_get(display->monitor.receivers, i);
        struct condition condition = receivers_condition(receiver);
        char name[RECEIVERS_NAME_SIZE];
        pen_printf(pen, display_colour_of(condition), "%s ", condition.lamp);
        pen_wrapf(pen, COLOUR_TEXT, "%s: %s", receivers_name(receiver, true, name), condition.word);
    }
}

static struct pen *label(struct pen *pen, const char *name)
{
    pen_printf(pen, COLOUR_FAINT, "%-10s", name);
    return pen;
}

static void draw_settings(const struct display *display, struct pen *pen)
{
    static const char *const warnings[] = {"navigational and meteorological alert",
                                           "only meteorological alert", "only navigational alert",
                                           "do not alert"};
    const struct overview_counts *counts = &display->monitor.counts;
    struct state *state = display->state;
    long long capacity = archive_capacity(state);
    double second_khz = ship_second_khz(state);
    struct position here = own_position_now(display->state).position;
    char position[POSITION_TEXT_SIZE];
    pen_wrapf(label(pen, "Stored"), COLOUR_TEXT, "%lld, with %lld unread and %lld tagged",
              counts->stored, counts->unread, counts->tagged);
    if (capacity == ARCHIVE_KEEP_ALL)
        pen_wrap(label(pen, "Kept"), COLOUR_TEXT, "for ever");
    else
        pen_wrapf(label(pen, "Kept"), COLOUR_TEXT, "66 h, and %lld for each frequency", capacity);
    pen_wrapf(label(pen, "Printer"), COLOUR_TEXT, "%lld waiting", print_queue_length(state));
    pen_wrap(label(pen, "Warnings"), COLOUR_TEXT,
             warnings[choices_warnings_off(state, 0) & WARNING_KINDS]);
    if (second_khz > 0)
        pen_wrapf(label(pen, "Second"), COLOUR_TEXT, "receiver set to %.10g kHz", second_khz);
    pen_wrap(label(pen, "Position"), COLOUR_TEXT,
             position_is_valid(here) ? position_format(here, position) : "not known");
    pen_wrap(label(pen, "Folder"), COLOUR_TEXT, state_folder(state));
}

static int draw(struct display *display, struct box box)
{
    struct pen pen = pen_in(box_inset(box, DISPLAY_MIN_COLUMNS), display->scroll);
    draw_section(display, &pen, "Faults", banner_draw_faults);
    draw_section(display, &pen, "Alerts", banner_draw_alerts);
    draw_section(display, &pen, "Receivers", draw_receivers);
    if (!*display->monitor.db_error)
        draw_section(display, &pen, "Memory and settings", draw_settings);
    return pen.row + display->scroll - 1;
}

static bool take_key(struct display *display, int key)
{
    if (key != 'w')
        return false;
    if (choices_warnings_are_overridden(display->state)) {
        display_notice(display, "This is fixed by nvx.conf. Remove it there, and restart.");
        return true;
    }
    unsigned off = (alerts_switched_off(display->state, 0) + 1) & WARNING_KINDS;
    display_saved(display, alerts_switch_off(display->state, off));
    return true;
}

const struct page status_page = {
    "Status", "a acknowledge|w warnings|r second receiver|z silence|A acknowledge all", draw,
    take_key};
