/* Records in and out. A bad one is reported with its line number and skipped. */
#ifndef NVX_CLI_RECORDS_H
#define NVX_CLI_RECORDS_H

#include "cli/input.h"
#include "message/message.h"

/*
 * The record on a line, as a new reference; NULL if the line is blank or bad. For a message,
 * *message is filled in; for any other type message->record is NULL.
 */
json_t *records_parse(struct input *input, const struct line *line, struct message *message);

/* Waits for the next good record. NULL at the end. */
json_t *records_next(struct input *input, struct message *message);

/* A new status record, dated now. The name may be NULL, and khz 0. No fault is a NULL detail. */
json_t *records_status(const char *part, const char *name, double khz, const char *detail);

void records_write(const json_t *record);

/* The same, and takes over the reference, as Jansson's functions that end in _new do. */
void records_write_new(json_t *record);

#endif
