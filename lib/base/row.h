/* A row of a table that was saved by a spreadsheet, or copied from a web page. */
#ifndef NVX_BASE_ROW_H
#define NVX_BASE_ROW_H

#include <stdbool.h>

/*
 * Rewrites the line where it lies: a tab for each separator outside double quotes, a space for a
 * no-break space, and a hyphen for the typeset minus.
 */
void row_normalise(char *line, char separator);

/* Whether a comment begins here. A spreadsheet's error, such as #N/A or #REF!, is a bad field. */
bool row_is_comment(const char *at);

#endif
