/* Puts messages on the print queue a few at a time, so that the display keeps responding. */
#ifndef NVX_VIEW_PRINT_JOB_H
#define NVX_VIEW_PRINT_JOB_H

#include "display.h"

void print_job_record(struct display *display, const json_t *record);

/* Asks whether to print the messages on the screen, those found, or all. */
void print_job_ask(struct display *display);

/* Queues the next few, if any are left. */
void print_job_step(struct display *display);
void print_job_stop(struct display *display);

#endif
