/* Readings of clock_steady can be compared only within one boot of the machine. */
#ifndef NVX_HOST_BOOT_H
#define NVX_HOST_BOOT_H

/* Differs from boot to boot; empty if the kernel does not say. */
const char *boot_id(void);

#endif
