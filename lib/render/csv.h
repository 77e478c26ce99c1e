/*
 * Records as CSV (RFC 4180) that Excel and LibreOffice open correctly. A text that they would take
 * for a formula, a number or a date begins with an apostrophe. See nvx-print(1).
 */
#ifndef NVX_RENDER_CSV_H
#define NVX_RENDER_CSV_H

#include "message/record.h"

/* Appends the header row, after the byte-order mark by which Excel recognises UTF-8. */
void csv_header(struct buffer *table);

/* Appends the row for a message, a fragment or a reception from the heard log. */
void csv_row(const json_t *record, struct buffer *table);

#endif
