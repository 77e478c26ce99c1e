/* Plays the alert sounds through ALSA, in a thread, so that a slow card blocks nothing else. */
#ifndef NVX_ALERT_SOUNDER_H
#define NVX_ALERT_SOUNDER_H

#include "bridge/alert.h"

struct sounder;

struct sounder *sounder_open(const char *device);

/* A sound that has been set is played once before this returns. */
void sounder_close(struct sounder *sounder);

/* The sound repeats until another is set. */
void sounder_set(struct sounder *sounder, enum alert_sound sound);

/* Plays the current sound again at once, for a new alert. */
void sounder_restart(struct sounder *sounder);

/* Why the card cannot be used; "" if it works; NULL before its first check. */
const char *sounder_fault(struct sounder *sounder);

#endif
