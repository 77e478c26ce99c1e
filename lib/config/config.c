#include "config/config.h"

#include "base/encoding.h"
#include "base/ini.h"
#include "base/number.h"
#include "base/utf8.h"
#include "config/config_keys.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const config_kind_names[] = {"station", "store",  "alerts", "printer",   "bridge",
                                         "signalk", "screen", "web",    "safetynet", "receiver"};

bool config_error(struct config *config, int line, const char *format, ...)
{
    if (*config->error)
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(config->error, sizeof config->error, format, arguments);
    va_end(arguments);
    config->error_line = line;
    return false;
}

const struct config_setting *config_find(const struct config_section *section, const char *key)
{
    for (size_t i = 0; i < section->count; i++)
        if (strcmp(section->settings[i].key->name, key) == 0)
            return &section->settings[i];
    return NULL;
}

const char *config_text(const struct config_section *section, const char *key)
{
    const struct config_setting *setting = config_find(section, key);
    return setting ? setting->value : NULL;
}

bool config_is(const struct config_section *section, const char *key, const char *value)
{
    const char *text = config_text(section, key);
    return text && value && strcmp(text, value) == 0;
}

bool config_flag(const struct config_section *section, const char *key)
{
    return config_is(section, key, "yes");
}

double config_number(const struct config_section *section, const char *key, double fallback)
{
    const char *text = config_text(section, key);
    double value;
    return text && number_parse_real(text, &value) ? value : fallback;
}

struct config_section *config_add_section(struct config *config, enum config_kind kind, int line)
{
    if (kind == CONFIG_RECEIVER && config->receiver_count == CONFIG_MAX_RECEIVERS) {
        config_error(config, line, "there may be at most %d receivers", CONFIG_MAX_RECEIVERS);
        return NULL;
    }
    struct config_section *section = kind == CONFIG_RECEIVER
                                         ? &config->receivers[config->receiver_count++]
                                         : &config->sections[kind];
    section->kind = kind;
    section->line = section->present ? section->line : line;
    section->present = true;
    return section;
}

static bool refuse_key(struct config *config, enum config_kind kind, const char *key, int line)
{
    struct buffer names = {0};
    config_keys_list(kind, &names);
    config_error(config, line, "[%s] has no setting '%.40s'; it has %s", config_kind_names[kind],
                 key, buffer_text(&names));
    buffer_free(&names);
    return false;
}

bool config_set(struct config *config, struct config_section *section, const char *name,
                const char *value, int line)
{
    const struct config_key *key = config_keys_find(section->kind, name);
    if (!key)
        return refuse_key(config, section->kind, name, line);
    if (!*value)
        return config_error(config, line, "%s needs a value", name);
    if (strlen(value) > CONFIG_MAX_VALUE_SIZE)
        return config_error(config, line, "%s is longer than %d bytes", name,
                            CONFIG_MAX_VALUE_SIZE);
    struct buffer plain = {0};
    if (!config_keys_read(key, value, &plain) || plain.failed) {
        config_error(config, line, "%s takes %s, not '%.80s'", name,
                     plain.failed ? "less memory" : plain.bytes, value);
        buffer_free(&plain);
        return false;
    }
    size_t place = 0;
    while (place < section->count && section->settings[place].key != key)
        place++;
    free(section->settings[place].value);
    section->settings[place] = (struct config_setting){key, plain.bytes, line};
    section->count = MAX(section->count, place + 1);
    return true;
}

void config_unset(struct config_section *section, const char *key)
{
    const struct config_setting *found = config_find(section, key);
    if (!found)
        return;
    free(found->value);
    section->settings[found - section->settings] = section->settings[section->count - 1];
    section->settings[--section->count] = (struct config_setting){0};
}

static bool is_frequency(const char *name)
{
    struct buffer value = {0};
    bool valid = config_keys_read(config_keys_find(CONFIG_RECEIVER, "khz"), name, &value);
    buffer_free(&value);
    /* [receiver 4,209] is a mistake in a number, and must not pass for a name. */
    const char *rest = name + strspn(name, "0123456789., ");
    return valid || (strchr(name, ',') && (!*rest || strcasecmp(rest, "kHz") == 0));
}

/* As in [receiver 490], a name that is a frequency is the frequency. */
static bool take_name(struct config *config, struct config_section *section, const char *name)
{
    if (!*name)
        return true;
    if (section->kind != CONFIG_RECEIVER)
        return config_error(config, section->line, "only a receiver has a name");
    if (is_frequency(name))
        return config_set(config, section, "khz", name, section->line);
    if (strlen(name) >= sizeof section->name || !utf8_is_plain(name))
        return config_error(config, section->line, "a name must be plain text of up to %d bytes",
                            CONFIG_NAME_SIZE - 1);
    snprintf(section->name, sizeof section->name, "%s", name);
    return true;
}

static bool take_heading(struct config *config, const struct ini_entry *entry,
                         struct config_section **section)
{
    size_t kind = 0;
    *section = NULL;
    while (kind < COUNT(config_kind_names) && strcmp(config_kind_names[kind], entry->key) != 0)
        kind++;
    if (kind == COUNT(config_kind_names))
        return config_error(config, entry->line,
                            "there is no section [%.40s]; there are station, receiver, safetynet, "
                            "store, alerts, printer, bridge, signalk, screen and web",
                            entry->key);
    if (kind != CONFIG_RECEIVER && config->sections[kind].line)
        return config_error(config, entry->line, "[%s] already began on line %d", entry->key,
                            config->sections[kind].line);
    *section = config_add_section(config, (enum config_kind)kind, entry->line);
    return *section && take_name(config, *section, ini_unquote(entry->value));
}

static bool take_setting(struct config *config, const struct ini_entry *entry,
                         struct config_section *section)
{
    const struct config_key *key = config_keys_find(section->kind, entry->key);
    const struct config_setting *earlier = key ? config_find(section, key->name) : NULL;
    if (earlier)
        return config_error(config, entry->line, "%s was set on line %d already", entry->key,
                            earlier->line);
    bool for_shell = key && key->type == VALUE_COMMAND;
    return config_set(config, section, entry->key,
                      for_shell ? entry->value : ini_unquote(entry->value), entry->line);
}

static bool take_text(struct config *config, struct buffer *text)
{
    struct config_section *section = config_add_section(config, CONFIG_STATION, 0);
    size_t length = strlen(text->bytes);
    struct ini ini = {text->bytes, 0};
    for (struct ini_entry entry; ini_next(&ini, &entry);) {
        if (entry.kind == INI_INVALID)
            config_error(config, entry.line, "expected 'key = value' or '[section]', not '%.80s'",
                         entry.value);
        else if (entry.kind == INI_SECTION)
            take_heading(config, &entry, &section);
        else if (section)
            take_setting(config, &entry, section);
    }
    if (length != text->length)
        config_error(config, MAX(ini.line, 1), "a NUL byte follows: this is not a text file");
    return !*config->error;
}

bool config_parse(struct config *config, const char *bytes, size_t length)
{
    if (length > CONFIG_MAX_FILE_SIZE)
        return config_error(config, 0, "longer than %d bytes", CONFIG_MAX_FILE_SIZE);
    struct encoding encoding = {0};
    struct buffer text = {0};
    encoding_feed(&encoding, bytes, length, &text);
    encoding_finish(&encoding, &text);
    buffer_add_text(&text, "\n");
    bool good = text.failed ? config_error(config, 0, "out of memory") : take_text(config, &text);
    buffer_free(&text);
    return good;
}

static void free_section(struct config_section *section)
{
    for (size_t i = 0; i < section->count; i++)
        free(section->settings[i].value);
    *section = (struct config_section){0};
}

void config_drop_receivers(struct config *config)
{
    while (config->receiver_count > 0)
        free_section(&config->receivers[--config->receiver_count]);
}

void config_free(struct config *config)
{
    config_drop_receivers(config);
    for (size_t i = 0; i < COUNT(config->sections); i++)
        free_section(&config->sections[i]);
}
