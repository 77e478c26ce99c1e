/* The sounds of alerts, through ALSA. A card that is slow or absent holds nothing else up. */
#ifndef NVX_ALERT_SOUNDER_H
#define NVX_ALERT_SOUNDER_H

#include "bridge/alert.h"

struct sounder;

struct sounder *sounder_open(const char *device);

/* A sound that was asked for is heard once, however soon this follows. */
void sounder_close(struct sounder *sounder);

/* The sound repeats until another is set. */
void sounder_set(struct sounder *sounder, enum alert_sound sound);

/* Has the present sound begin again at once, for a new alert. */
void sounder_restart(struct sounder *sounder);

/* Why the card cannot be used, or NULL. It is tried at the start, and then every few seconds. */
const char *sounder_fault(struct sounder *sounder);

#endif
