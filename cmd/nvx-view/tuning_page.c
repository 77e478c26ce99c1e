/* What each radio hears: its spectrum, the tones found, its level and SNR, and advice. */
#include "display.h"
#include "screen.h"

#include <math.h>
#include <stdio.h>

enum { PANEL_MIN = 14, PANEL_MAX = 28, SCALE_COLUMNS = 5, EIGHTHS = 8, METER_MAX = 40 };

static const double MIN_SPAN_DB = 30, MIN_DB = -200;

struct plot {
    const json_t *points;
    double from_hz, step_hz, tones_hz[2];
    int columns;
    double floor_db, top_db;
};

static double point_db(const struct plot *plot, size_t index)
{
    return CLAMP(json_number_value(json_array_get(plot->points, index)), MIN_DB, -MIN_DB);
}

/* The highest of its points, so that a narrow tone is never lost. */
static double column_db(const struct plot *plot, int column)
{
    size_t count = json_array_size(plot->points), index = count * column / plot->columns;
    double peak = point_db(plot, index);
    for (; index < count * (column + 1) / plot->columns; index++)
        peak = fmax(peak, point_db(plot, index));
    return peak;
}

/* -1 if it is off the plot. */
static int column_of(const struct plot *plot, double hz)
{
    double part =
        ((hz - plot->from_hz) / plot->step_hz + 0.5) / (double)json_array_size(plot->points);
    return part >= 0 && part < 1 ? (int)(part * plot->columns) : -1;
}

/* In steps of 10 dB, so that the scale is steady. The band's filtered edges do not count. */
static void set_scale(struct plot *plot)
{
    double peak = MIN_DB, mean = 0;
    for (int column = 0; column < plot->columns; column++) {
        peak = fmax(peak, column_db(plot, column));
        mean += column_db(plot, column) / plot->columns;
    }
    plot->floor_db = 10 * floor(mean / 10 - 0.5);
    plot->top_db = fmax(10 * ceil(peak / 10), plot->floor_db + MIN_SPAN_DB);
}

static void draw_bars(struct pen *pen, const struct plot *plot, int rows)
{
    static const char *const blocks[EIGHTHS + 1] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    double margin_hz = (plot->tones_hz[1] - plot->tones_hz[0]) / 4;
    int first = column_of(plot, plot->tones_hz[0] - margin_hz);
    int last = column_of(plot, plot->tones_hz[1] + margin_hz);
    for (int row = rows - 1; row >= 0; row--, pen_line(pen)) {
        if (row == rows - 1 || row == 0)
            pen_printf(pen, COLOUR_FAINT, "%4.0f", row ? plot->top_db : plot->floor_db);
        else if (row == rows / 2)
            pen_put(pen, COLOUR_FAINT, "  dB");
        pen->column = SCALE_COLUMNS;
        for (int column = 0; column < plot->columns; column++) {
            double part =
                (column_db(plot, column) - plot->floor_db) / (plot->top_db - plot->floor_db);
            long eighths = lround(part * rows * EIGHTHS) - row * EIGHTHS;
            pen_put(pen, column >= first && column <= last ? COLOUR_GOOD : COLOUR_ACCENT,
                    blocks[CLAMP(eighths, row == 0, EIGHTHS)]);
        }
    }
}

static void draw_axis(struct pen *pen, const struct plot *plot)
{
    enum { LABEL_COLUMNS = 8 };
    pen->column = SCALE_COLUMNS;
    for (int column = 0; column < plot->columns; column++) {
        bool tone = column == column_of(plot, plot->tones_hz[0]) ||
                    column == column_of(plot, plot->tones_hz[1]);
        pen_put(pen, tone ? COLOUR_GOOD : COLOUR_RULE, tone ? "▲" : "─");
    }
    pen_line(pen);
    pen_put(pen, COLOUR_FAINT, "  Hz");
    double least =
        plot->step_hz * (double)json_array_size(plot->points) * LABEL_COLUMNS / plot->columns;
    double decade = pow(10, floor(log10(least)));
    double step = decade * (least > 5 * decade ? 10 : least > 2 * decade ? 5 : 2);
    for (int tick = 0; tick <= plot->columns / LABEL_COLUMNS; tick++) {
        char label[32];
        double hz = (ceil(plot->from_hz / step) + tick) * step;
        int length = snprintf(label, sizeof label, "%.7g", hz), column = column_of(plot, hz);
        int start = SCALE_COLUMNS + column - length / 2;
        if (column >= 0 && start > pen->column && start + length <= pen->end) {
            pen->column = start;
            pen_put(pen, COLOUR_FAINT, label);
        }
    }
    pen_line(pen);
}

static void draw_spectrum(struct box box, const json_t *receiver)
{
    const json_t *spectrum = json_object_get(receiver, "spectrum");
    double centre = record_number(receiver, "centre_hz", NAN);
    double shift = record_number(receiver, "shift_hz", NAN);
    struct plot plot = {.points = json_object_get(spectrum, "db"),
                        .from_hz = record_number(spectrum, "from_hz", 0),
                        .step_hz = record_number(spectrum, "step_hz", 0),
                        .tones_hz = {centre - shift / 2, centre + shift / 2},
                        .columns = box.columns - SCALE_COLUMNS};
    struct pen pen = pen_in(box, 0);
    if (json_array_size(plot.points) > 0 && plot.step_hz > 0 && plot.columns > 0 && box.rows > 2) {
        set_scale(&plot);
        draw_bars(&pen, &plot, box.rows - 2);
        draw_axis(&pen, &plot);
    } else if (!spectrum && record_number(receiver, "level_db", INFINITY) < INFINITY) {
        pen_wrap(&pen, COLOUR_FAINT, "For a spectrum, give nvx-demod --spectrum.");
    }
}

static void draw_meter(struct pen *pen, const char *name, double value, const double range[2],
                       enum colour colour)
{
    if (isnan(value))
        return;
    pen_printf(pen, COLOUR_FAINT, "%-6s", name);
    pen_printf(pen, COLOUR_STRONG, "%6.1f dB ", value);
    int length = MIN(pen_remaining(pen), METER_MAX);
    int filled = (int)lround(CLAMP((value - range[0]) / (range[1] - range[0]), 0, 1) * length);
    pen_repeat(pen, colour, "━", filled);
    pen_repeat(pen, COLOUR_RULE, "─", length - filled);
    pen_line(pen);
}

static void draw_readings(struct pen *pen, const json_t *receiver, struct condition condition)
{
    double centre = record_number(receiver, "centre_hz", NAN);
    double shift = record_number(receiver, "shift_hz", NAN);
    if (condition.live && record_number(receiver, "level_db", INFINITY) < INFINITY) {
        pen_put(pen, COLOUR_FAINT, "Tones  ");
        if (isnan(centre + shift))
            pen_put(pen, COLOUR_TEXT, "none found");
        else
            pen_printf(pen, COLOUR_STRONG, "%.0f and %.0f Hz", centre - shift / 2,
                       centre + shift / 2);
        pen_line(pen);
        draw_meter(pen, "Level", record_number(receiver, "level_db", NAN), (double[]){-90, 0},
                   record_flag(receiver, "clipping") ? COLOUR_DANGER : COLOUR_ACCENT);
        draw_meter(pen, "SNR", record_number(receiver, "snr_db", NAN), (double[]){-3, 24},
                   COLOUR_GOOD);
    }
    struct buffer advice = {0};
    receivers_advise(receiver, &advice);
    pen_wrap(pen, COLOUR_TEXT, buffer_text(&advice));
    buffer_free(&advice);
}

static void draw_panel(struct box box, const json_t *receiver, size_t place, size_t count)
{
    char name[RECEIVERS_NAME_SIZE];
    struct condition condition = receivers_condition(receiver);
    struct pen title = pen_in(box_take_top(&box, 1), 0);
    pen_printf(&title, COLOUR_STRONG, "%s  ", receivers_name(receiver, true, name));
    pen_printf(&title, display_colour_of(condition), "%s %s ", condition.lamp, condition.word);
    if (count > 1)
        pen_right(&title, COLOUR_FAINT, " %zu/%zu", place + 1, count);
    pen_fill(&title, COLOUR_RULE, "─");

    if (condition.live && json_object_get(receiver, "level_db")) {
        struct pen measure = pen_in((struct box){.columns = box.columns}, 0);
        draw_readings(&measure, receiver, condition);
        int rows = json_object_get(receiver, "spectrum") ? box.rows - MAX(measure.row, 5) : 2;
        draw_spectrum(box_take_top(&box, rows), receiver);
    }
    struct pen pen = pen_in(box, 0);
    draw_readings(&pen, receiver, condition);
}

static int draw(struct display *display, struct box box)
{
    size_t count = json_array_size(display->monitor.receivers);
    box = box_inset(box, DISPLAY_MIN_COLUMNS);
    if (count == 0) {
        struct pen pen = pen_in(box, -1);
        pen_wrap(&pen, COLOUR_STRONG, "No receiver has reported.");
        pen_line(&pen);
        pen_wrap(&pen, COLOUR_TEXT, "Start nvx-receive, and what the radio hears is shown here.");
        return 0;
    }
    size_t shown = CLAMP((size_t)box.rows / PANEL_MIN, 1, count);
    int rows = MIN((box.rows + 1) / (int)shown - 1, PANEL_MAX);
    display->tuned %= count;
    for (size_t i = 0; i < shown; i++) {
        size_t place = (display->tuned + i) % count;
        draw_panel(box_take_top(&box, rows), json_array_get(display->monitor.receivers, place),
                   place, count);
        box_take_top(&box, 1);
    }
    return 0;
}

static bool take_key(struct display *display, int key)
{
    size_t count = json_array_size(display->monitor.receivers);
    bool back = key == PRESS_UP || key == PRESS_LEFT;
    if (count == 0 || !(back || key == PRESS_DOWN || key == PRESS_RIGHT || key == 'n'))
        return false;
    display->tuned = (display->tuned + (back ? count - 1 : 1)) % count;
    return true;
}

const struct page tuning_page = {"Tuning", "n next receiver|r second receiver's frequency|b light",
                                 draw, take_key};
