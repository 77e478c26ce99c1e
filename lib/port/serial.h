/* Serial lines: 8 bits, no parity, one stop bit, every byte as it is. */
#ifndef NVX_PORT_SERIAL_H
#define NVX_PORT_SERIAL_H

#include <stdbool.h>

enum serial_flow { SERIAL_FLOW_NONE, SERIAL_FLOW_XON, SERIAL_FLOW_RTS };

/* The usual rates from 300 to 115200. */
bool serial_knows_baud(long long baud);

/*
 * A descriptor that never blocks, or -1 with errno. The mode is O_WRONLY or O_RDWR. A baud of 0
 * keeps the line's rate. What is no terminal, such as /dev/usb/lp0, is only opened.
 */
int serial_open(const char *path, int mode, int baud, enum serial_flow flow);

#endif
