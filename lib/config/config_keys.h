/* The keys of nvx.conf(5), and the values that each takes. Only config/config.c needs this. */
#ifndef NVX_CONFIG_CONFIG_KEYS_H
#define NVX_CONFIG_CONFIG_KEYS_H

#include "config/config.h"

struct config_key {
    const char *name;
    unsigned kinds; /* a bit for each kind of section that has it */
    enum {
        VALUE_TEXT,
        VALUE_COMMAND,
        VALUE_FLAG,
        VALUE_NUMBER,
        VALUE_CHOICE,
        VALUE_CHANNEL,
        VALUE_CHECKED,
    } type;
    double least, most;
    const char *words; /* the choices, the unit, or what a checked value should be */
    bool (*check)(const char *text);
};

/* NULL if that kind of section has no such key. */
const struct config_key *config_keys_find(enum config_kind kind, const char *name);

void config_keys_list(enum config_kind kind, struct buffer *names);

/* Appends the value in its normal form. On failure, appends a description of the valid values. */
bool config_keys_read(const struct config_key *key, const char *text, struct buffer *result);

#endif
