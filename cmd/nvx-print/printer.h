/* A line printer or a spool command, one page at a time. No call waits. */
#ifndef NVX_PRINT_PRINTER_H
#define NVX_PRINT_PRINTER_H

#include "port/serial.h"

#include <stddef.h>

struct printer_options {
    const char *device;  /* or NULL */
    const char *command; /* for sh(1), in place of the device */
    int baud;
    enum serial_flow flow;
    const char *charset; /* NULL is ASCII for a real device, else UTF-8 */
};

struct printer;

/* Ends the program as wrong usage if the character set is unknown. */
struct printer *printer_create(const struct printer_options *options);
void printer_destroy(struct printer *printer);

/* Between pages: opens the device if need be, and says whether it seems able to print. */
bool printer_ready(struct printer *printer);

/* Begins a page of UTF-8, and abandons any unfinished page. Call it only after printer_ready. */
void printer_begin(struct printer *printer, const char *text);

struct printer_progress {
    enum {
        PRINTER_BUSY,
        PRINTER_LOCKED, /* by another program: printer_fault says so */
        PRINTER_DONE,
        PRINTER_FAILED
    } state;
    size_t written; /* bytes of the page that have left this program */
    size_t taken;   /* those of them that no longer wait in the kernel */
};

struct printer_progress printer_step(struct printer *printer);

/* Why it was not ready, is locked, or failed. */
const char *printer_fault(const struct printer *printer);

#endif
