/* The mode B receiver: soft bits in, runs of text out. */
#ifndef NVX_SITOR_MODEB_H
#define NVX_SITOR_MODEB_H

#include "sitor/modeb_case.h"

enum modeb_end { MODEB_EMISSION, MODEB_PHASING, MODEB_LOST, MODEB_EOF };

struct modeb_sink {
    void *context;
    /* '\n' ends a line and '*' is in doubt. The reading's bit counts from the last modeb_finish. */
    void (*character)(void *context, const struct modeb_reading *reading);
    void (*end)(void *context, enum modeb_end why);
};

struct modeb;

/* With russian, the blank shifts to Cyrillic. NULL if memory is short. */
struct modeb *modeb_create(bool russian, struct modeb_sink sink);
void modeb_destroy(struct modeb *modeb);

void modeb_soft_bit(struct modeb *modeb, const struct soft_bit *bit);

/* A bare bit is trusted as far as those before it have proved right. */
void modeb_hard_bit(struct modeb *modeb, bool high);

void modeb_finish(struct modeb *modeb, enum modeb_end why);

#endif
