/* The loop of nvx-egc: packets in, the ship's messages and the receiver's faults out. */
#ifndef NVX_EGC_LOOP_H
#define NVX_EGC_LOOP_H

#include "port/port_name.h"
#include "settings.h"
#include "source.h"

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
