#include "banner.h"

#include "bridge/cause.h"
#include "cli/error.h"
#include "db/alerts.h"
#include "receivers.h"

#include <string.h>

static const char REPLACED[] = "the database was damaged or removed, and has been replaced";

static void add_fault(json_t *faults, const char *part, const char *label, const char *detail)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s%s%s: %s", part, *part && *label ? " " : "", label, detail);
    json_array_append_new(faults, json_stringn_nocheck(buffer_text(&text), text.length));
    buffer_free(&text);
}

/* A new array of strings. */
static json_t *list_faults(const struct display *display)
{
    json_t *faults = cli_allocated(json_array());
    if (*display->db_error || display->was_replaced)
        add_fault(faults, "archive", "", *display->db_error ? display->db_error : REPLACED);
    for (size_t i = 0; i < json_array_size(display->statuses); i++) {
        json_t *status = json_array_get(display->statuses, i);
        struct alert_cause cause;
        if (record_flag(status, "fault") && cause_of_status(status, &cause))
            add_fault(faults, cause.kind == ALERT_GENERAL ? "" : alert_class(cause.kind)->name,
                      cause.kind == ALERT_GENERAL && !*cause.label ? "general" : cause.label,
                      cause.detail);
    }
    for (size_t i = 0; i < json_array_size(display->receivers); i++) {
        const json_t *receiver = json_array_get(display->receivers, i);
        char name[RECEIVERS_NAME_SIZE];
        if (!record_flag(receiver, "fault") && !receivers_condition(receiver).live)
            add_fault(faults, "receiver", receivers_name(receiver, true, name), "has stopped");
    }
    return faults;
}

size_t banner_count_faults(const struct display *display)
{
    json_t *faults = list_faults(display);
    size_t count = json_array_size(faults);
    json_decref(faults);
    return count;
}

static const struct alert_class *class_of(const json_t *alert)
{
    enum alert_kind kind = alert_kind_named(record_text(alert, "kind", ""));
    return alert_class(kind == ALERT_KINDS ? ALERT_GENERAL : kind);
}

static bool needs_acknowledgement(const json_t *alert)
{
    return class_of(alert)->sound != SOUND_SAR && !record_text_is(alert, "state", "acknowledged");
}

static const json_t *most_urgent(const struct display *display)
{
    const json_t *found = NULL;
    for (size_t i = 0; i < json_array_size(display->alerts); i++) {
        const json_t *alert = json_array_get(display->alerts, i);
        if (needs_acknowledgement(alert) &&
            (!found || class_of(alert)->sound >= class_of(found)->sound))
            found = alert;
    }
    return found;
}

static void draw_alert_banner(struct pen *pen, const json_t *alert)
{
    const struct alert_class *class = class_of(alert);
    const char *label = record_text(alert, "label", "");
    enum colour colour = class->is_fault ? COLOUR_DANGER : COLOUR_CAUTION;
    pen_banner(pen, colour);
    pen_right(pen, colour, pen_remaining(pen) >= 60 ? "  a acknowledges " : " a ack");
    pen_printf(pen, colour, " %s%s%s", class->text, *label ? " " : "", label);
    if (class->is_fault)
        pen_printf(pen, colour, ": %s", record_text(alert, "detail", ""));
}

bool banner_draw(const struct display *display, struct box box)
{
    struct pen pen = pen_in(box, 0);
    json_t *faults = list_faults(display);
    size_t count = json_array_size(faults);
    const json_t *alert = *display->db_error || display->was_replaced ? NULL : most_urgent(display);
    if (alert) {
        draw_alert_banner(&pen, alert);
    } else if (count > 0) {
        pen_banner(&pen, COLOUR_DANGER);
        if (count > 1)
            pen_right(&pen, COLOUR_DANGER, " +%zu ", count - 1);
        pen_printf(&pen, COLOUR_DANGER, " FAULT %s", json_string_value(json_array_get(faults, 0)));
    }
    json_decref(faults);
    return alert || count > 0;
}

void banner_draw_faults(const struct display *display, struct pen *pen)
{
    json_t *faults = list_faults(display);
    for (size_t i = 0; i < json_array_size(faults); i++) {
        pen_put(pen, COLOUR_DANGER, "! ");
        pen_wrap(pen, COLOUR_TEXT, json_string_value(json_array_get(faults, i)));
    }
    json_decref(faults);
}

void banner_draw_alerts(const struct display *display, struct pen *pen)
{
    for (size_t i = 0; i < json_array_size(display->alerts); i++) {
        const json_t *alert = json_array_get(display->alerts, i);
        const char *label = record_text(alert, "label", "");
        pen_put(pen, needs_acknowledgement(alert) ? COLOUR_CAUTION : COLOUR_FAINT, "▲ ");
        pen_wrapf(pen, COLOUR_TEXT, "%s%s%s (%s)", class_of(alert)->text, *label ? " " : "", label,
                  record_text(alert, "state", ""));
    }
}

static void acknowledge(struct display *display, const json_t *alert)
{
    long long key = json_integer_value(json_object_get(alert, "key"));
    if (key && needs_acknowledgement(alert))
        display_saved(display, alerts_acknowledge(display->state, key) >= 0);
}

bool banner_take_key(struct display *display, int key)
{
    if (key == 'z' && display_saved(display, alerts_silence(display->state, 0) >= 0))
        display_notice(display, "Silent for %d s.", ALERT_SILENCE_S);
    if (key == 'a' && !display->was_replaced)
        acknowledge(display, most_urgent(display));
    for (size_t i = 0; key == 'A' && i < json_array_size(display->alerts); i++)
        acknowledge(display, json_array_get(display->alerts, i));
    if (key == 'a' || key == 'A')
        display->was_replaced = false;
    return key == 'z' || key == 'a' || key == 'A';
}
