/* A radio behind Hamlib's rigctld. Each call waits for its answer, but no longer than 5 s. */
#ifndef NVX_TUNE_RIGCTL_H
#define NVX_TUNE_RIGCTL_H

#include "port/net.h"

enum { RIG_ERROR_SIZE = 400 };

/* Start with the address and an fd of -1. A call connects if need be; a failure disconnects. */
struct rig {
    struct net_address address;
    int fd;
    char error[RIG_ERROR_SIZE]; /* after a failure: its cause, in words */
};

/* NaN from a radio that cannot report its frequency. */
bool rig_read_dial(struct rig *rig, double *khz);
bool rig_set_dial(struct rig *rig, double khz);

/* By Hamlib's name, such as USB. The filter is left as it is. */
bool rig_set_mode(struct rig *rig, const char *mode);

void rig_close(struct rig *rig);

#endif
