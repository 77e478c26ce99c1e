/* What a station consists of; see nvx.conf(5). Pure: text in, checked settings out. */
#ifndef NVX_CONFIG_CONFIG_H
#define NVX_CONFIG_CONFIG_H

#include "base/buffer.h"

enum {
    SETUP_MAX_RECEIVERS = 8,
    SETUP_MAX_SETTINGS = 24, /* more than any section has keys */
    SETUP_LONGEST_FILE = 1 << 16,
    SETUP_LONGEST_VALUE = 4096,
    SETUP_NAME_SIZE = 33,
};

enum setup_kind {
    SETUP_STATION,
    SETUP_STORE,
    SETUP_ALERTS,
    SETUP_PRINTER,
    SETUP_BRIDGE,
    SETUP_SCREEN,
    SETUP_SAFETYNET,
    SETUP_RECEIVER, /* the one kind of which there may be several */
};

/* A line of 0 means that it did not come from the file. */
struct setup_section {
    enum setup_kind kind;
    bool present;
    int line;
    char name[SETUP_NAME_SIZE];
    struct setup_setting {
        const struct setup_key *key;
        char *value; /* in the form that the programs' options take */
        int line;
    } settings[SETUP_MAX_SETTINGS];
    size_t count;
};

/* Starts as {0}. After any call that is false, the last two fields say where and why. */
struct setup {
    struct setup_section sections[SETUP_RECEIVER];
    struct setup_section receivers[SETUP_MAX_RECEIVERS];
    size_t receiver_count;
    int error_line;
    char error[300];
};

extern const char *const setup_kind_names[];

/* Takes a file's bytes, as people save them. */
bool setup_parse(struct setup *setup, const char *bytes, size_t length);

/* A new receiver, or the one section of another kind. NULL if there is no room. */
struct setup_section *setup_begin(struct setup *setup, enum setup_kind kind, int line);

/* Checks the value, and replaces any that the key had. */
bool setup_set(struct setup *setup, struct setup_section *section, const char *key,
               const char *value, int line);

/* After the last setting: fills in what was left out, and checks that all goes together. */
bool setup_complete(struct setup *setup);

/* Sets the error, and is false. */
bool setup_refuse(struct setup *setup, int line, const char *format, ...) PRINTF_LIKE(3, 4);

void setup_drop_receivers(struct setup *setup);
void setup_free(struct setup *setup);

const struct setup_setting *setup_find(const struct setup_section *section, const char *key);
const char *setup_text(const struct setup_section *section, const char *key); /* or NULL */
bool setup_is(const struct setup_section *section, const char *key, const char *value);
bool setup_flag(const struct setup_section *section, const char *key);
double setup_number(const struct setup_section *section, const char *key, double fallback);

/* Whether two receivers must share one stream of samples. */
bool setup_share_input(const struct setup_section *a, const struct setup_section *b);

/* How many channels a receiver reads from a card or from bare samples. */
int setup_channels(const struct setup_section *receiver);

#endif
