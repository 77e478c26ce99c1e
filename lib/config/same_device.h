/* Whether two names in the configuration mean one input device. NULL is the name of none. */
#ifndef NVX_CONFIG_SAME_DEVICE_H
#define NVX_CONFIG_SAME_DEVICE_H

#include <stdbool.h>

/* ALSA names, such as hw:1, plughw:1,0 and hw:CARD=CODEC,DEV=0. */
bool same_sound_card(const char *a, const char *b);

/* Paths of one pipe or device, whose bytes only one reader gets. False for a regular file. */
bool same_stream(const char *a, const char *b);

#endif
