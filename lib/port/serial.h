/* Serial lines: 8 bits, no parity, one stop bit, every byte as it is. */
#ifndef NVX_PORT_SERIAL_H
#define NVX_PORT_SERIAL_H

#include <stdbool.h>

enum serial_flow { SERIAL_FLOW_NONE, SERIAL_FLOW_XON, SERIAL_FLOW_RTS };

/* The usual rates from 300 to 115200. */
bool serial_knows_baud(long long baud);

/* A descriptor that never blocks, or -1 with errno. The mode is O_WRONLY or O_RDWR. */
int serial_open(const char *path, int mode);

/*
 * Locks a line with flock(2), and then configures it. A baud of 0 keeps its rate. False with errno,
 * which is EBUSY if another program has the lock. Does nothing if the file is not a terminal.
 */
bool serial_acquire(int fd, int baud, enum serial_flow flow);
void serial_release(int fd);

/* Like strerror, with a clearer text for EBUSY. */
const char *serial_error(int error);

#endif
