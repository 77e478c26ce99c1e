/* The stations that have been heard, the latest first. */
#include "base/utc.h"
#include "config/heard_log.h"
#include "display.h"
#include "screen.h"

#include <string.h>

enum { TABLE_FROM = 76, TABLE_MAX = 100, TIME_SIZE = 20 }; /* columns */

static const char *format_time(const json_t *station, const char *field, char text[TIME_SIZE])
{
    struct tm date = utc_to_date(record_time(station, field, 0));
    return strftime(text, TIME_SIZE, "%Y-%m-%d %H:%M", &date) ? text : "";
}

static void draw_name(struct pen *pen, const json_t *station)
{
    const json_t *sender = json_object_get(station, "sender");
    double distance = record_number(sender, "distance_nm", NAN);
    struct buffer name = {0};
    screen_adapt(record_text(sender, "name", ""), &name);
    if (!isnan(distance))
        pen_right(pen, COLOUR_FAINT, " %.0f NM", distance);
    pen_printf(pen, COLOUR_ACCENT, "%-7.10g", record_number(station, "khz", 0));
    pen_printf(pen, COLOUR_STRONG, "%s ", record_text(station, "station", ""));
    pen_printf(pen, COLOUR_TEXT, "%s%s", buffer_text(&name),
               record_text_is(sender, "certainty", "sure") ? "" : "?");
    pen_line(pen);
    buffer_free(&name);
}

static void draw_station(struct pen *pen, const json_t *station, bool table)
{
    char first[TIME_SIZE], last[TIME_SIZE];
    double count = record_number(station, "count", 0);
    format_time(station, "first", first);
    format_time(station, "last", last);
    if (table)
        pen_right(pen, COLOUR_TEXT, " %6.0f  %s  %s", count, first, last);
    draw_name(pen, station);
    if (!table)
        pen_wrapf(pen, COLOUR_FAINT, "First  %s\nLast   %s\nTimes  %.0f", first, last, count);
}

static int draw(struct display *display, struct box box)
{
    box = box_inset(box, DISPLAY_MIN_COLUMNS);
    box.columns = MIN(box.columns, TABLE_MAX);
    struct pen pen = pen_in(box, display->scroll);
    json_t *stations = *display->monitor.db_error ? NULL : heard_log_stations(display->state);
    bool table = box.columns >= TABLE_FROM;
    if (json_array_size(stations) == 0) {
        pen_wrap(&pen, COLOUR_STRONG,
                 stations ? "No station has been heard yet." : "The heard log cannot be read.");
    } else if (table) {
        pen_right(&pen, COLOUR_FAINT, " Times  %-16s  %-16s", "First (UTC)", "Last (UTC)");
        pen_wrap(&pen, COLOUR_FAINT, "kHz    Station");
    }
    for (size_t i = 0; i < json_array_size(stations); i++)
        draw_station(&pen, json_array_get(stations, i), table);
    json_decref(stations);
    return pen.row + display->scroll;
}

const struct page heard_page = {"Heard", "Space more|b light|q quit", draw, NULL};
