/* A row of a table that was saved by a spreadsheet, or copied from a web page. */
#ifndef NVX_BASE_ROW_H
#define NVX_BASE_ROW_H

#include <stdbool.h>

/* Rewrites the line in place: a space for a no-break space, and a hyphen for the typeset minus. */
void row_normalise(char *line);

/* The first such character that is not between double quotes, or else the end of the line. */
char *row_find(char *line, char wanted);

/*
 * Cuts the next field off *rest, which becomes NULL after the last one. The field loses the spaces
 * round it, and its quotes as in RFC 4180. False if its quotes are malformed; they stay then.
 */
bool row_take_field(char **rest, char separator, char **field);

/* Whether a comment begins here. A spreadsheet's error, such as #N/A or #REF!, is a bad field. */
bool row_is_comment(const char *at);

#endif
