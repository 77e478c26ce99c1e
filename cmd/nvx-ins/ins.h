/* The loops of nvx-ins. */
#ifndef NVX_INS_INS_H
#define NVX_INS_INS_H

#include "port/bridge_loop.h"

/* Records to NRX, and the navigation system's commands, time and position to the state. */
void ins_send(const struct bridge_options *options);

/* Another receiver's NRX to records on standard output. */
void ins_read(const struct bridge_options *options);

#endif
