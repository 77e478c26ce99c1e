/* The loop of nvx-print --device: records go on the queue as they come, and off it when printed. */
#ifndef NVX_SERVICE_PRINTING_H
#define NVX_SERVICE_PRINTING_H

#include "archive/state.h"
#include "host/intake.h"
#include "host/printer.h"
#include "render/layout.h"
#include "service/senders.h"

struct printing_request {
    struct printer_request printer;
    struct layout layout;
    struct whereabouts here;
    double timeout_s; /* without progress, before it is a fault */
    bool status;      /* write faults to standard output too */
};

/* Returns when the input has ended, and all is printed or the printer has failed. */
void printing_run(const struct printing_request *request, struct state *state,
                  struct intake *intake);

#endif
