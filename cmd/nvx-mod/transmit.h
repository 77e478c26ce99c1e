/* Writes a transmission as a 16-bit WAV file. The header is exact, also in a pipe. */
#ifndef NVX_MOD_TRANSMIT_H
#define NVX_MOD_TRANSMIT_H

#include "base/buffer.h"
#include "signal/modulator.h"

/*
 * Each byte of keys is the enum modulator_key of one bit. Before and after them the carrier is off
 * for so many seconds. Beyond 4 GB the file is RF64. False, with errno, if a write fails.
 */
bool transmit(int fd, const struct modulator_settings *settings, const struct buffer *keys,
              double lead_s, double tail_s);

#endif
