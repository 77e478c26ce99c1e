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

const char *const setup_kind_names[] = {"station", "store",  "alerts",    "printer",
                                        "bridge",  "screen", "safetynet", "receiver"};

bool setup_refuse(struct setup *setup, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(setup->error, sizeof setup->error, format, arguments);
    va_end(arguments);
    setup->error_line = line;
    return false;
}

const struct setup_setting *setup_find(const struct setup_section *section, const char *key)
{
    for (size_t i = 0; i < section->count; i++)
        if (strcmp(section->settings[i].key->name, key) == 0)
            return &section->settings[i];
    return NULL;
}

const char *setup_text(const struct setup_section *section, const char *key)
{
    const struct setup_setting *setting = setup_find(section, key);
    return setting ? setting->value : NULL;
}

bool setup_is(const struct setup_section *section, const char *key, const char *value)
{
    const char *text = setup_text(section, key);
    return text && value && strcmp(text, value) == 0;
}

bool setup_flag(const struct setup_section *section, const char *key)
{
    return setup_is(section, key, "yes");
}

double setup_number(const struct setup_section *section, const char *key, double fallback)
{
    const char *text = setup_text(section, key);
    double value;
    return text && number_parse_real(text, &value) ? value : fallback;
}

struct setup_section *setup_begin(struct setup *setup, enum setup_kind kind, int line)
{
    if (kind == SETUP_RECEIVER && setup->receiver_count == SETUP_MAX_RECEIVERS) {
        setup_refuse(setup, line, "there may be at most %d receivers", SETUP_MAX_RECEIVERS);
        return NULL;
    }
    struct setup_section *section = kind == SETUP_RECEIVER
                                        ? &setup->receivers[setup->receiver_count++]
                                        : &setup->sections[kind];
    section->kind = kind;
    section->line = section->present ? section->line : line;
    section->present = true;
    return section;
}

static bool refuse_key(struct setup *setup, enum setup_kind kind, const char *key, int line)
{
    struct buffer names = {0};
    setup_keys_list(kind, &names);
    setup_refuse(setup, line, "[%s] has no setting '%.40s'; it has %s", setup_kind_names[kind], key,
                 buffer_text(&names));
    buffer_free(&names);
    return false;
}

bool setup_set(struct setup *setup, struct setup_section *section, const char *name,
               const char *value, int line)
{
    const struct setup_key *key = setup_keys_find(section->kind, name);
    if (!key)
        return refuse_key(setup, section->kind, name, line);
    if (!*value)
        return setup_refuse(setup, line, "%s needs a value", name);
    if (strlen(value) > SETUP_LONGEST_VALUE)
        return setup_refuse(setup, line, "%s is longer than %d bytes", name, SETUP_LONGEST_VALUE);
    struct buffer plain = {0};
    if (!setup_keys_read(key, value, &plain) || plain.failed) {
        setup_refuse(setup, line, "%s takes %s, not '%.80s'", name,
                     plain.failed ? "less memory" : plain.bytes, value);
        buffer_free(&plain);
        return false;
    }
    size_t place = 0;
    while (place < section->count && section->settings[place].key != key)
        place++;
    free(section->settings[place].value);
    section->settings[place] = (struct setup_setting){key, plain.bytes, line};
    section->count = MAX(section->count, place + 1);
    return true;
}

static bool is_plain(const char *text)
{
    for (uint32_t character; (character = utf8_next(&text));)
        if (character == UTF8_INVALID || utf8_is_control(character))
            return false;
    return true;
}

/* As in [receiver 490], a name that is a frequency is the frequency. */
static bool take_name(struct setup *setup, struct setup_section *section, const char *name)
{
    if (!*name)
        return true;
    if (section->kind != SETUP_RECEIVER)
        return setup_refuse(setup, section->line, "only a receiver has a name");
    if (setup_set(setup, section, "khz", name, section->line))
        return true;
    if (strlen(name) >= sizeof section->name || !is_plain(name))
        return setup_refuse(setup, section->line, "a name is plain text of up to %d bytes",
                            SETUP_NAME_SIZE - 1);
    snprintf(section->name, sizeof section->name, "%s", name);
    return true;
}

static bool take_heading(struct setup *setup, const struct ini_entry *entry,
                         struct setup_section **section)
{
    size_t kind = 0;
    while (kind < COUNT(setup_kind_names) && strcmp(setup_kind_names[kind], entry->key) != 0)
        kind++;
    if (kind == COUNT(setup_kind_names))
        return setup_refuse(setup, entry->line,
                            "there is no section [%.40s]; there are station, receiver, safetynet, "
                            "store, alerts, printer, bridge and screen",
                            entry->key);
    if (kind != SETUP_RECEIVER && setup->sections[kind].line)
        return setup_refuse(setup, entry->line, "[%s] was begun on line %d already", entry->key,
                            setup->sections[kind].line);
    *section = setup_begin(setup, (enum setup_kind)kind, entry->line);
    return *section && take_name(setup, *section, ini_unquote(entry->value));
}

static bool take_setting(struct setup *setup, const struct ini_entry *entry,
                         struct setup_section *section)
{
    const struct setup_key *key = setup_keys_find(section->kind, entry->key);
    const struct setup_setting *earlier = key ? setup_find(section, key->name) : NULL;
    if (earlier)
        return setup_refuse(setup, entry->line, "%s was set on line %d already", entry->key,
                            earlier->line);
    bool for_shell = key && key->type == VALUE_COMMAND;
    return setup_set(setup, section, entry->key,
                     for_shell ? entry->value : ini_unquote(entry->value), entry->line);
}

static bool take_text(struct setup *setup, struct buffer *text)
{
    struct setup_section *section = setup_begin(setup, SETUP_STATION, 0);
    size_t length = strlen(text->bytes);
    struct ini ini = {text->bytes, 0};
    for (struct ini_entry entry; ini_next(&ini, &entry);) {
        if (entry.kind == INI_INVALID)
            return setup_refuse(setup, entry.line,
                                "expected 'key = value' or '[section]', not '%.80s'", entry.value);
        if (entry.kind == INI_SECTION ? !take_heading(setup, &entry, &section)
                                      : !take_setting(setup, &entry, section))
            return false;
    }
    return length == text->length ||
           setup_refuse(setup, MAX(ini.line, 1), "a NUL byte follows: this is not a text file");
}

bool setup_parse(struct setup *setup, const char *bytes, size_t length)
{
    if (length > SETUP_LONGEST_FILE)
        return setup_refuse(setup, 0, "longer than %d bytes", SETUP_LONGEST_FILE);
    struct encoding encoding = {0};
    struct buffer text = {0};
    encoding_feed(&encoding, bytes, length, &text);
    encoding_finish(&encoding, &text);
    buffer_add_text(&text, "\n");
    bool good = text.failed ? setup_refuse(setup, 0, "out of memory") : take_text(setup, &text);
    buffer_free(&text);
    return good;
}

static void free_section(struct setup_section *section)
{
    for (size_t i = 0; i < section->count; i++)
        free(section->settings[i].value);
    *section = (struct setup_section){0};
}

void setup_drop_receivers(struct setup *setup)
{
    while (setup->receiver_count > 0)
        free_section(&setup->receivers[--setup->receiver_count]);
}

void setup_free(struct setup *setup)
{
    setup_drop_receivers(setup);
    for (size_t i = 0; i < COUNT(setup->sections); i++)
        free_section(&setup->sections[i]);
}
