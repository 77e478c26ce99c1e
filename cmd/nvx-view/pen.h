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

/* Each cuts rows or columns from one side of the box, and returns them as a box. */
struct box box_take_top(struct box *box, int rows);
struct box box_take_bottom(struct box *box, int rows);
struct box box_take_left(struct box *box, int columns);

/* Adds a margin at each side, unless too few columns would remain. */
struct box box_inset(struct box box, int min_columns);

/* The first scroll lines fall above the box. */
struct pen pen_in(struct box box, int scroll);

/* These fill the line, and set the background for text on it. */
void pen_background(struct pen *pen, enum background background);
void pen_banner(struct pen *pen, enum colour colour);

/* Text that is too long for the line ends in an ellipsis. */
void pen_put(struct pen *pen, enum colour colour, const char *text);
void pen_printf(struct pen *pen, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);

/* A label in reverse video. */
void pen_badge(struct pen *pen, enum colour colour, const char *text);

/* Reserves columns at the end of the line. If they do not fit, the new pen draws nothing. */
struct pen pen_reserve(struct pen *pen, int columns);
void pen_right(struct pen *pen, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);

/* These repeat a character, count times or to the end of the line. */
void pen_repeat(struct pen *pen, enum colour colour, const char *sign, int count);
void pen_fill(struct pen *pen, enum colour colour, const char *sign);

void pen_line(struct pen *pen);

/* Wraps text between the present column and the side of the box, and ends its last line. */
void pen_wrap(struct pen *pen, enum colour colour, const char *text);
void pen_wrapf(struct pen *pen, enum colour colour, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same for received text, with the doubtful characters highlighted. */
void pen_received(struct pen *pen, const char *text, char doubtful);

/* A title, a rule and a new line. */
void pen_title(struct pen *pen, const char *title);

int pen_remaining(const struct pen *pen);
bool pen_is_visible(const struct pen *pen);

#endif
