/* The help page: the keys and symbols. */
#include "display.h"

enum { COLUMN_MIN = 37, COLUMN_MAX = 52, KEY_COLUMNS = 8 };

/* A line without a key is a title. */
static const char *const lines[][2] = {
    {NULL, "Messages"},
    {"Up Down", "newer, older"},
    {"Space", "scroll; PgUp goes back"},
    {"Home", "newest; End is oldest"},
    {"Enter", "mark as read; R marks all"},
    {"l", "show or hide the list"},
    {"t", "tag, to keep it"},
    {"p", "print it; P prints many"},
    {NULL, "Search"},
    {"/", "by words"},
    {"s", "by station (B1)"},
    {"u", "by subject (B2)"},
    {"f", "by frequency"},
    {"o", "only unread, only tagged"},
    {"Esc", "show all again"},
    {NULL, "Everywhere"},
    {"1-6 Tab", "messages, masks, tuning, status, test, heard"},
    {"a", "acknowledge; A does all"},
    {"z", "silence for 30 s"},
    {"b", "light: day, dusk, night"},
    {"c", "contrast"},
    {"r", "second receiver's kHz"},
    {"q", "quit"},
    {NULL, "Symbols"},
    {"●", "unread, or receiving"},
    {"○", "listening"},
    {"◆", "tagged"},
    {"* _", "a character in doubt"},
    {"~", "a word is divided"},
    {"▼", "there is more below"},
};

enum { SECOND_COLUMN = 15 };

static int draw_lines(struct box box, int scroll, size_t from, size_t to)
{
    struct pen pen = pen_in(box_inset(box, DISPLAY_MIN_COLUMNS), scroll);
    for (size_t i = from; i < to; i++) {
        if (lines[i][0]) {
            pen_put(&pen, COLOUR_ACCENT, lines[i][0]);
            pen.column = KEY_COLUMNS;
            pen_wrap(&pen, COLOUR_TEXT, lines[i][1]);
            continue;
        }
        if (i > from)
            pen_line(&pen);
        pen_title(&pen, lines[i][1]);
    }
    return pen.row + scroll;
}

static int draw(struct display *display, struct box box)
{
    if (box.columns < 2 * COLUMN_MIN)
        return draw_lines(box, display->scroll, 0, COUNT(lines));
    int columns = MIN(box.columns / 2, COLUMN_MAX);
    int left = draw_lines(box_take_left(&box, columns), display->scroll, 0, SECOND_COLUMN);
    int right =
        draw_lines(box_take_left(&box, columns), display->scroll, SECOND_COLUMN, COUNT(lines));
    return MAX(left, right);
}

const struct page help_page = {"Help", "Esc back|Space more", draw, NULL};
