#include "banner.h"

#include "db/alerts.h"

size_t banner_count_faults(const struct display *display)
{
    json_t *faults = monitor_faults(&display->monitor);
    size_t count = json_array_size(faults);
    json_decref(faults);
    return count;
}

static const json_t *most_urgent(const struct display *display)
{
    const json_t *found = NULL;
    for (size_t i = 0; i < json_array_size(display->monitor.alerts); i++) {
        const json_t *alert = json_array_get(display->monitor.alerts, i);
        if (monitor_alert_waits(alert) &&
            (!found || monitor_alert_class(alert)->sound >= monitor_alert_class(found)->sound))
            found = alert;
    }
    return found;
}

static void draw_alert_banner(struct pen *pen, const json_t *alert)
{
    const struct alert_class *class = monitor_alert_class(alert);
    const char *label = record_text(alert, "label", "");
    bool rectified = record_text_is(alert, "state", "rectified");
    enum colour colour = class->is_fault && !rectified ? COLOUR_DANGER : COLOUR_CAUTION;
    pen_banner(pen, colour);
    pen_right(pen, colour, pen_remaining(pen) >= 60 ? "  a acknowledges " : " a ack");
    pen_printf(pen, colour, " %s%s%s%s", rectified ? "Rectified: " : "", class->text,
               *label ? " " : "", label);
    if (class->is_fault)
        pen_printf(pen, colour, ": %s", record_text(alert, "detail", ""));
}

bool banner_draw(const struct display *display, struct box box)
{
    struct pen pen = pen_in(box, 0);
    json_t *faults = monitor_faults(&display->monitor);
    size_t count = json_array_size(faults);
    const json_t *alert =
        *display->monitor.db_error || display->monitor.was_replaced ? NULL : most_urgent(display);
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
    json_t *faults = monitor_faults(&display->monitor);
    for (size_t i = 0; i < json_array_size(faults); i++) {
        pen_put(pen, COLOUR_DANGER, "! ");
        pen_wrap(pen, COLOUR_TEXT, json_string_value(json_array_get(faults, i)));
    }
    json_decref(faults);
}

void banner_draw_alerts(const struct display *display, struct pen *pen)
{
    for (size_t i = 0; i < json_array_size(display->monitor.alerts); i++) {
        const json_t *alert = json_array_get(display->monitor.alerts, i);
        const char *label = record_text(alert, "label", "");
        pen_put(pen, monitor_alert_waits(alert) ? COLOUR_CAUTION : COLOUR_FAINT, "▲ ");
        pen_wrapf(pen, COLOUR_TEXT, "%s%s%s (%s)", monitor_alert_class(alert)->text,
                  *label ? " " : "", label, record_text(alert, "state", ""));
    }
}

static void acknowledge(struct display *display, const json_t *alert)
{
    long long key = json_integer_value(json_object_get(alert, "key"));
    if (key && monitor_alert_waits(alert))
        display_saved(display, alerts_acknowledge(display->state, key) >= 0);
}

bool banner_take_key(struct display *display, int key)
{
    if (key == 'z' && display_saved(display, alerts_silence(display->state, 0) >= 0))
        display_notice(display, "Silent for %d s.", ALERT_SILENCE_S);
    if (key == 'a' && !display->monitor.was_replaced)
        acknowledge(display, most_urgent(display));
    for (size_t i = 0; key == 'A' && i < json_array_size(display->monitor.alerts); i++)
        acknowledge(display, json_array_get(display->monitor.alerts, i));
    if (key == 'a' || key == 'A')
        display->monitor.was_replaced = false;
    return key == 'z' || key == 'a' || key == 'A';
}
