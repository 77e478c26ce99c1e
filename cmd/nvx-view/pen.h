/* Writes lines into a box on the screen. What falls above or below it is counted and not drawn. */
#ifndef NVX_VIEW_PEN_H
#define NVX_VIEW_PEN_H

#include "base/util.h"
#include "palette.h"

#include <stdbool.h>

struct box {
    int top, left, rows, columns;
};

struct pen {
    struct box box;
    int row, column; /* within the box; the row is negative while above it */
    int end;         /* the column at which this line must stop */
    enum background background;
};

/* Each takes so many rows or columns off a side of the box, and returns them. */
struct box box_take_top(struct box *box, int rows);
struct box box_take_bottom(struct box *box, int rows);
struct box box_take_left(struct box *box, int columns);

/* With a margin at each side, unless fewer than so many columns would remain. */
struct box box_inset(struct box box, int least_columns);

/* The first lines, so many, fall above the box. */
struct pen pen_in(struct box box, int scroll);

/* Paints the line, and makes this the ground of what is written on it. */
void pen_background(struct pen *pen, enum background background);
void pen_banner(struct pen *pen, enum colour colour);

/* Text that is too long for the line ends in a sign that says so. */
void pen_put(struct pen *pen, enum colour colour, const char *text);
void pen_printf(struct pen *pen, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);

/* A label cut out of a patch of ink. */
void pen_badge(struct pen *pen, enum colour colour, const char *text);

/* Takes room at the end of the line, as a pen of its own. One that would not fit draws nothing. */
struct pen pen_reserve(struct pen *pen, int columns);
void pen_right(struct pen *pen, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);

/* Repeats a sign, so many times or to the end of the line. */
void pen_repeat(struct pen *pen, enum colour colour, const char *sign, int count);
void pen_fill(struct pen *pen, enum colour colour, const char *sign);

void pen_line(struct pen *pen);

/* Wraps text between the present column and the side of the box, and ends its last line. */
void pen_wrap(struct pen *pen, enum colour colour, const char *text);
void pen_wrapf(struct pen *pen, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same for received text, in which the sign for a doubtful character stands out. */
void pen_received(struct pen *pen, const char *text, char doubtful);

/* A title, a rule and a new line. */
void pen_title(struct pen *pen, const char *title);

int pen_remaining(const struct pen *pen);
bool pen_is_visible(const struct pen *pen);

#endif
