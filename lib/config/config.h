/* Parses and checks nvx.conf(5). It opens no file, but looks up whether two devices are one. */
#ifndef NVX_CONFIG_CONFIG_H
#define NVX_CONFIG_CONFIG_H

#include "base/buffer.h"

enum {
    CONFIG_MAX_RECEIVERS = 8,
    CONFIG_MAX_SETTINGS = 24, /* more than any section has keys */
    CONFIG_MAX_FILE_SIZE = 1 << 16,
    CONFIG_MAX_VALUE_SIZE = 4096,
    CONFIG_NAME_SIZE = 33,
};

enum config_kind {
    CONFIG_STATION,
    CONFIG_STORE,
    CONFIG_ALERTS,
    CONFIG_PRINTER,
    CONFIG_BRIDGE,
    CONFIG_SIGNALK,
    CONFIG_SCREEN,
    CONFIG_WEB,
    CONFIG_SAFETYNET,
    CONFIG_RECEIVER, /* the one kind of which there may be several */
};

/* A line of 0 means that it did not come from the file. */
struct config_section {
    enum config_kind kind;
    bool present;
    int line;
    char name[CONFIG_NAME_SIZE];
    struct config_setting {
        const struct config_key *key;
        char *value; /* in the form that the programs' options take */
        int line;
    } settings[CONFIG_MAX_SETTINGS];
    size_t count;
};

/* Starts as {0}. After any call that is false, the last two fields describe the first error. */
struct config {
    struct config_section sections[CONFIG_RECEIVER];
    struct config_section receivers[CONFIG_MAX_RECEIVERS];
    size_t receiver_count;
    int error_line;
    char error[300];
};

extern const char *const config_kind_names[];

/* Takes a file's bytes, in UTF-8 or UTF-16. After a mistake, the other lines are still read. */
bool config_parse(struct config *config, const char *bytes, size_t length);

/* A new receiver, or the one section of another kind. NULL if there are too many. */
struct config_section *config_add_section(struct config *config, enum config_kind kind, int line);

/* Checks the value, and replaces any that the key had. */
bool config_set(struct config *config, struct config_section *section, const char *key,
                const char *value, int line);

void config_unset(struct config_section *section, const char *key);

/* After the last setting: fills in what was left out, and checks that the settings agree. */
bool config_complete(struct config *config);

/* Sets the error, unless there is one already, and returns false. */
bool config_error(struct config *config, int line, const char *format, ...) PRINTF_LIKE(3, 4);

void config_drop_receivers(struct config *config);
void config_free(struct config *config);

const struct config_setting *config_find(const struct config_section *section, const char *key);
const char *config_text(const struct config_section *section, const char *key); /* or NULL */
bool config_is(const struct config_section *section, const char *key, const char *value);
bool config_flag(const struct config_section *section, const char *key);
double config_number(const struct config_section *section, const char *key, double fallback);

/* Whether two receivers must share one stream of samples. */
bool config_share_input(const struct config_section *a, const struct config_section *b);

/* How many channels a receiver reads from a card or from bare samples. */
int config_channels(const struct config_section *receiver);

#endif
