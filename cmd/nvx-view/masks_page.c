/* The stations and subjects that are chosen, for each frequency and port. */
#include "config/choices.h"
#include "db/masks.h"
#include "display.h"
#include "screen.h"

#include <stdio.h>

enum {
    LETTERS = 26,
    ROWS_EACH = 2 * MASK_PORTS,
    MAX_CHANNELS = MASK_PORTS * MASKS_MAX_FREQUENCIES,
    SPACED_FROM = 72, /* columns */
    LEGEND_FROM = 116,
};

static const char *const port_titles[MASK_PORTS] = {"Store", "Printer", "INS"};

struct channels {
    double khz[MAX_CHANNELS + 1];
    int count;
};

/* One line of letters. */
struct row {
    double khz;
    enum mask_port port;
    bool of_subjects;
    uint32_t letters;
    uint32_t beyond; /* the letters that a range excludes */
    double range_nm;
    bool fixed; /* by nvx.conf */
};

static void add_channel(struct channels *channels, double khz)
{
    for (int i = 0; i < channels->count; i++)
        if (channels->khz[i] == khz)
            return;
    if (khz > 0 && channels->count < MAX_CHANNELS)
        channels->khz[channels->count++] = khz;
}

static struct channels find_channels(struct display *display)
{
    struct channels channels = {{KHZ_INTERNATIONAL, 490, 4209.5}, 3};
    for (size_t i = 0; i < json_array_size(display->monitor.receivers); i++) {
        const json_t *receiver = json_array_get(display->monitor.receivers, i);
        add_channel(&channels,
                    record_number(receiver, "tuned_khz", record_number(receiver, "khz", 0)));
    }
    for (enum mask_port port = 0; port < MASK_PORTS; port++) {
        double khz[MASKS_MAX_FREQUENCIES];
        for (size_t i = 0, count = masks_frequencies(display->state, port, khz); i < count; i++)
            add_channel(&channels, khz[i]);
    }
    channels.khz[channels.count++] = MASKS_ANY_KHZ;
    return channels;
}

static bool read_row(struct display *display, const struct channels *channels, int index,
                     struct row *row)
{
    index = MIN(index, channels->count * ROWS_EACH - 1);
    *row = (struct row){.khz = channels->khz[index / ROWS_EACH],
                        .port = index % ROWS_EACH / 2,
                        .of_subjects = index % 2};
    struct choices choices = choices_in_force(display->state, row->port, row->khz, NULL);
    if (row->of_subjects) {
        row->letters = choices.mask.subjects;
        row->fixed = choices.subjects_source == CHOICE_CONFIG;
    } else {
        row->letters = choices.mask.stations | choices.out_of_range;
        row->beyond = choices.out_of_range;
        row->range_nm = choices.range_nm;
        row->fixed = choices.stations_source == CHOICE_CONFIG;
    }
    return !choices.unreadable;
}

static void draw_letters(struct pen *pen, const struct row *row, int cursor, bool spaced)
{
    for (int i = 0; i < LETTERS; i++) {
        uint32_t bit = 1U << i;
        bool kept = row->of_subjects && (SUBJECTS_MANDATORY & bit);
        bool chosen = row->letters & ~row->beyond & bit;
        const char *sign = chosen ? (char[]){(char)('A' + i), 0} : "·";
        if (i == cursor)
            pen_badge(pen, COLOUR_ACCENT, sign);
        else
            pen_put(pen, kept ? COLOUR_STRONG : chosen ? COLOUR_GOOD : COLOUR_FAINT, sign);
        pen_repeat(pen, COLOUR_TEXT, " ", spaced);
    }
}

static void draw_row(struct pen *pen, const struct row *row, int cursor)
{
    bool spaced = pen->box.columns >= SPACED_FROM;
    if (row->port == MASK_STORE && !row->of_subjects) {
        char title[32];
        snprintf(title, sizeof title, "%.10g kHz", row->khz);
        pen_title(pen, row->khz == MASKS_ANY_KHZ ? "Any without its own" : title);
    }
    if (!spaced && !row->of_subjects)
        pen_wrap(pen, COLOUR_TEXT, port_titles[row->port]);
    if (cursor >= 0)
        pen_background(pen, BACKGROUND_CHOSEN);
    if (spaced)
        pen_printf(pen, COLOUR_TEXT, "%-9s", row->of_subjects ? "" : port_titles[row->port]);
    pen_put(pen, COLOUR_FAINT,
            row->of_subjects ? (spaced ? "subjects  " : " B2  ")
                             : (spaced ? "stations  " : " B1  "));
    draw_letters(pen, row, cursor, spaced);
    if (row->fixed)
        pen_right(pen, COLOUR_CAUTION, pen_remaining(pen) > 5 ? "fixed" : "=");
    pen_line(pen);
}

static void explain(struct box box, const struct row *row, char letter)
{
    struct pen pen = pen_in(box, 0);
    uint32_t bit = mask_letter(letter);
    const char *choice = row->letters & bit ? "chosen" : "excluded";
    const char *by = row->fixed ? ", by nvx.conf" : "";
    pen_fill(&pen, COLOUR_RULE, "─");
    pen_line(&pen);
    if (row->beyond & bit)
        pen_wrapf(&pen, COLOUR_TEXT, "Station %c: excluded, beyond %.10g NM%s", letter,
                  row->range_nm, by);
    else if (!row->of_subjects)
        pen_wrapf(&pen, COLOUR_TEXT, "Station %c: %s%s", letter, choice, by);
    else if (SUBJECTS_MANDATORY & bit)
        pen_wrapf(&pen, COLOUR_TEXT, "Subject %c, %s: always chosen", letter,
                  mask_subject_name(letter));
    else
        pen_wrapf(&pen, COLOUR_TEXT, "Subject %c, %s: %s%s", letter, mask_subject_name(letter),
                  choice, by);
}

static void draw_legend(struct box box)
{
    struct pen pen = pen_in(box, 0);
    pen_title(&pen, "Subjects");
    for (const char *letter = "ABCDEFGHJKLVZ"; *letter; letter++) {
        pen_printf(&pen, COLOUR_ACCENT, "%c  ", *letter);
        pen_wrap(&pen, COLOUR_TEXT, mask_subject_name(*letter));
    }
}

static int draw(struct display *display, struct box box)
{
    struct channels channels = find_channels(display);
    struct row row;
    box = box_inset(box, DISPLAY_MIN_COLUMNS);
    display->masks.row = CLAMP(display->masks.row, 0, channels.count * ROWS_EACH - 1);
    if (!read_row(display, &channels, display->masks.row, &row)) {
        struct pen pen = pen_in(box, -1);
        pen_wrap(&pen, COLOUR_STRONG, "The masks cannot be read.");
        return 0;
    }
    bool spaced = box.columns >= SPACED_FROM;
    explain(box_take_bottom(&box, spaced ? 2 : 3), &row, (char)('A' + display->masks.letter));
    if (box.columns >= LEGEND_FROM) {
        struct box legend = box;
        box = box_take_left(&legend, SPACED_FROM);
        box_take_left(&legend, 3);
        draw_legend(legend);
    }
    /* Scroll to show the cursor's whole frequency if it fits, or else its line. */
    int each = ROWS_EACH + 2 + (spaced ? 0 : MASK_PORTS), channel = display->masks.row / ROWS_EACH;
    int within = display->masks.row % ROWS_EACH;
    int line = channel * each + 1 + within + (spaced ? 0 : within / 2 + 1);
    int scroll = MAX(channel + 1 - MAX((box.rows + 1) / each, 1), 0) * each;
    struct pen pen = pen_in(box, MAX(scroll, line + 1 - box.rows));
    for (int index = 0; index < channels.count * ROWS_EACH && pen.row < box.rows; index++) {
        read_row(display, &channels, index, &row);
        draw_row(&pen, &row, index == display->masks.row ? display->masks.letter : -1);
        if (index % ROWS_EACH == ROWS_EACH - 1)
            pen_line(&pen);
    }
    return 0;
}

/* Sets the row's letters to (letters & kept) ^ switched. */
static void change(struct display *display, uint32_t kept, uint32_t switched)
{
    struct channels channels = find_channels(display);
    struct row row;
    if (!display_saved(display, read_row(display, &channels, display->masks.row, &row)))
        return;
    if (row.fixed) {
        display_notice(display, "This line is fixed by nvx.conf. Remove it there, and restart.");
        return;
    }
    if (kept && (row.beyond & switched)) {
        display_notice(display, "This station is out of range. Enter or d removes the range.");
        return;
    }
    uint32_t letters = (row.letters & kept) ^ switched;
    struct mask mask = {row.of_subjects ? MASKS_UNCHANGED : letters,
                        row.of_subjects ? letters : MASKS_UNCHANGED};
    if (!display_saved(display, masks_set(display->state, row.port, row.khz, mask)))
        return;
    /* As in nvx-filter, a new set of letters replaces a range. */
    if (!kept && !row.of_subjects)
        display_saved(display, ranges_set(display->state, row.port, row.khz, 0));
    if (row.of_subjects && (letters & SUBJECTS_MANDATORY) != SUBJECTS_MANDATORY)
        display_notice(display, "A, B, D and L cannot be excluded.");
    else if (!letters)
        display_notice(display, "No station is chosen: nothing will pass.");
}

static const char *take_letters(struct display *display, const char *typed)
{
    uint32_t letters;
    if (!mask_parse_letters(typed, &letters) || !letters)
        return "Type letters, such as EGK or a-z; or Esc.";
    change(display, 0, letters);
    return NULL;
}

static bool take_key(struct display *display, int key)
{
    if (key == PRESS_UP || key == PRESS_DOWN)
        display->masks.row += key == PRESS_UP ? -1 : 1;
    else if (key == PRESS_PAGE_UP || key == PRESS_PAGE_DOWN)
        display->masks.row += key == PRESS_PAGE_UP ? -ROWS_EACH : ROWS_EACH;
    else if (key == PRESS_LEFT || key == PRESS_RIGHT)
        display->masks.letter =
            (display->masks.letter + (key == PRESS_LEFT ? LETTERS - 1 : 1)) % LETTERS;
    else if (key == ' ')
        change(display, LETTERS_ALL, 1U << display->masks.letter);
    else if (key == 'd')
        change(display, 0, display->masks.row % 2 ? SUBJECTS_DEFAULT : LETTERS_ALL);
    else if (key == PRESS_ENTER)
        display_ask(display, (struct prompt){"Letters to choose:", .take = take_letters});
    else
        return false;
    display->masks.row = MAX(display->masks.row, 0);
    return true;
}

const struct page masks_page = {"Masks", "Space switch|Arrows move|Enter type letters|d default",
                                draw, take_key};
