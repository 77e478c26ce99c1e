#include "pen.h"

#include "base/utf8.h"
#include "render/wrap.h"
#include "screen.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_PHRASE = 1024, ELLIPSIS = 0x2026 };

#define FORMAT_INTO(text, format)                                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsnprintf(text, sizeof(text), format, arguments);                                          \
        va_end(arguments);                                                                         \
    } while (0)

struct box box_take_top(struct box *box, int rows)
{
    struct box taken = {box->top, box->left, CLAMP(rows, 0, box->rows), box->columns};
    box->top += taken.rows;
    box->rows -= taken.rows;
    return taken;
}

struct box box_take_bottom(struct box *box, int rows)
{
    rows = CLAMP(rows, 0, box->rows);
    box->rows -= rows;
    return (struct box){box->top + box->rows, box->left, rows, box->columns};
}

struct box box_take_left(struct box *box, int columns)
{
    struct box taken = {box->top, box->left, box->rows, CLAMP(columns, 0, box->columns)};
    box->left += taken.columns;
    box->columns -= taken.columns;
    return taken;
}

struct box box_inset(struct box box, int min_columns)
{
    int margin = box.columns - 2 >= min_columns;
    return (struct box){box.top, box.left + margin, box.rows, box.columns - 2 * margin};
}

struct pen pen_in(struct box box, int scroll)
{
    return (struct pen){.box = box, .row = -scroll, .end = box.columns};
}

int pen_remaining(const struct pen *pen)
{
    return pen->end - pen->column;
}

bool pen_is_visible(const struct pen *pen)
{
    return pen->row >= 0 && pen->row < pen->box.rows;
}

void pen_line(struct pen *pen)
{
    *pen = pen_in(pen->box, -(pen->row + 1));
}

static void put(struct pen *pen, enum colour colour, uint32_t character)
{
    int columns = wrap_character_columns(character);
    if (columns > pen_remaining(pen) || (columns == 0 && pen->column == 0))
        return;
    if (pen_is_visible(pen)) {
        palette_use(colour, pen->background);
        screen_put(pen->box.top + pen->row, pen->box.left + pen->column, character);
    }
    pen->column += columns;
}

void pen_put(struct pen *pen, enum colour colour, const char *text)
{
    bool cut = (int)wrap_columns(text) > pen_remaining(pen);
    for (uint32_t character; (character = utf8_next(&text));) {
        if (cut && wrap_character_columns(character) >= pen_remaining(pen))
            break;
        put(pen, colour, character);
    }
    if (cut)
        put(pen, colour, ELLIPSIS);
}

void pen_printf(struct pen *pen, enum colour colour, const char *format, ...)
{
    char text[LONGEST_PHRASE];
    FORMAT_INTO(text, format);
    pen_put(pen, colour, text);
}

void pen_repeat(struct pen *pen, enum colour colour, const char *sign, int count)
{
    uint32_t character = utf8_next(&sign);
    while (count-- > 0)
        put(pen, colour, character);
}

void pen_fill(struct pen *pen, enum colour colour, const char *sign)
{
    pen_repeat(pen, colour, sign, pen_remaining(pen));
}

static void paint(struct pen *pen, enum colour colour, enum background background)
{
    pen->background = background;
    struct pen brush = *pen;
    pen_fill(&brush, colour, " ");
}

void pen_background(struct pen *pen, enum background background)
{
    paint(pen, COLOUR_TEXT, background);
}

void pen_banner(struct pen *pen, enum colour colour)
{
    paint(pen, colour, BACKGROUND_INVERSE);
}

void pen_badge(struct pen *pen, enum colour colour, const char *text)
{
    enum background background = pen->background;
    pen->background = BACKGROUND_INVERSE;
    pen_put(pen, colour, text);
    pen->background = background;
}

struct pen pen_reserve(struct pen *pen, int columns)
{
    struct pen reserved = *pen;
    if (columns <= pen_remaining(pen))
        pen->end -= columns;
    reserved.column = pen->end;
    return reserved;
}

void pen_right(struct pen *pen, enum colour colour, const char *format, ...)
{
    char text[LONGEST_PHRASE];
    FORMAT_INTO(text, format);
    struct pen reserved = pen_reserve(pen, (int)wrap_columns(text));
    pen_put(&reserved, colour, text);
}

static void wrap(struct pen *pen, enum colour colour, const char *text, char doubtful)
{
    struct buffer adapted = {0}, lines = {0};
    const struct pen first = *pen;
    screen_adapt(text, &adapted);
    wrap_text(*text ? buffer_text(&adapted) : " ", (size_t)MAX(pen_remaining(pen), 1), &lines);
    const char *at = buffer_text(&lines);
    for (uint32_t character; (character = utf8_next(&at));) {
        if (character != '\n') {
            put(pen, character == (uint32_t)doubtful ? COLOUR_CAUTION : colour, character);
            continue;
        }
        pen_line(pen);
        if (*at) {
            pen->column = first.column;
            pen->background = first.background;
        }
    }
    buffer_free(&adapted);
    buffer_free(&lines);
}

void pen_wrap(struct pen *pen, enum colour colour, const char *text)
{
    wrap(pen, colour, text, 0);
}

void pen_wrapf(struct pen *pen, enum colour colour, const char *format, ...)
{
    char text[LONGEST_PHRASE];
    FORMAT_INTO(text, format);
    wrap(pen, colour, text, 0);
}

void pen_received(struct pen *pen, const char *text, char doubtful)
{
    wrap(pen, COLOUR_TEXT, text, doubtful);
}

void pen_title(struct pen *pen, const char *title)
{
    pen_printf(pen, COLOUR_STRONG, "%s ", title);
    pen_fill(pen, COLOUR_RULE, "─");
    pen_line(pen);
}
