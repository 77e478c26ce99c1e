/* The loop of nvx-egc: packets in, the ship's messages and the receiver's faults out. */
#ifndef NVX_SERVICE_EGC_H
#define NVX_SERVICE_EGC_H

#include "host/port_name.h"
#include "service/egc_settings.h"
#include "service/egc_source.h"

enum { EGC_REPORT_EVERY_S = 10, EGC_USUAL_SILENCE_S = 60 };

struct egc_options {
    struct egc_settings settings;
    const struct port_name *port; /* for the ship's position, or NULL */
    const char *name;
    double silence_s; /* 0 for no limit */
    bool status, explain;
};

/* Until the source ends, or a signal asks it to. */
void egc_run(struct egc_source *source, struct state *state, const struct egc_options *options);

#endif
