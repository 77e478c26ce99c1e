/* What all requests share: the state, and its status as last read. */
#ifndef NVX_WEB_SITE_H
#define NVX_WEB_SITE_H

#include "access.h"
#include "monitor/monitor.h"

struct site {
    struct state *state;
    struct access access;
    struct file *files;
    struct monitor monitor;
    int followers, spectrum_followers; /* the open event streams */

    /* The answer of /api/status as one line: without the spectra, and with them. */
    struct buffer status[2];
    long long status_number; /* grows with each new status */
    json_t *sar;             /* the monitor's, with details */
    long long sar_version;
    double started, refresh_at, replaced_at;
};

void site_open(struct site *site, struct state *state);
void site_close(struct site *site);

/* Reads the status again if the state has changed, or if refresh_at has come. It is cheap. */
void site_refresh(struct site *site);

#endif
