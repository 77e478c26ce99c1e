/* The loops of nvx-ins. */
#ifndef NVX_SERVICE_INS_H
#define NVX_SERVICE_INS_H

#include "service/exchange.h"

/* Records to NRX, and the navigation system's commands, time and position to the state. */
void ins_send(const struct exchange_options *options);

/* Another receiver's NRX to records on standard output. */
void ins_read(const struct exchange_options *options);

#endif
