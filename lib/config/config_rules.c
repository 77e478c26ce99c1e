/* The defaults of nvx.conf(5), and the rules for which settings go together. */
#include "config/config.h"

#include "config/same_device.h"
#include "message/message.h"

#include <stdio.h>
#include <string.h>

static const char *const SOURCES[] = {"device", "command", "file"};
static const char *const FORMAT[] = {"raw", "rate", "iq", "dial", "start"};
static const char *const RIG_KEYS[] = {"second", "schedule", "stations", "home", "wait", "mode"};
static const char RIG_NAME_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_";

bool config_share_input(const struct config_section *a, const struct config_section *b)
{
    return same_sound_card(config_text(a, "device"), config_text(b, "device")) ||
           config_is(a, "command", config_text(b, "command")) ||
           (config_is(a, "file", "-") && config_is(b, "file", "-"));
}

int config_channels(const struct config_section *receiver)
{
    int last = (int)config_number(receiver, "channel", 0) + config_flag(receiver, "iq");
    return last ? MAX(last, 2) : 1;
}

static int line_of(const struct config_section *section, const char *key)
{
    const struct config_setting *setting = config_find(section, key);
    return setting ? setting->line : section->line;
}

static bool has(const struct config_section *section, const char *key)
{
    return config_find(section, key) != NULL;
}

static int count_sources(const struct config_section *receiver)
{
    return has(receiver, "device") + has(receiver, "command") + has(receiver, "file");
}

static bool inherit(struct config *config, struct config_section *to,
                    const struct config_section *from, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (has(from, keys[i]) && !has(to, keys[i]) &&
            !config_set(config, to, keys[i], config_text(from, keys[i]), line_of(from, keys[i])))
            return false;
    return true;
}

static bool fill_in(struct config *config, struct config_section *receiver)
{
    bool first = receiver == config->receivers;
    if (!has(receiver, "khz") && !first)
        return config_error(config, receiver->line, "each receiver after the first needs its khz");
    if (!has(receiver, "khz") && !config_set(config, receiver, "khz", "518", receiver->line))
        return false;
    if (count_sources(receiver) > 0)
        return true;
    if (first)
        return config_set(config, receiver, "device", "default", receiver->line);
    return inherit(config, receiver, receiver - 1, SOURCES, COUNT(SOURCES)) &&
           inherit(config, receiver, receiver - 1, FORMAT, COUNT(FORMAT));
}

static bool needs(struct config *config, const struct config_section *section, const char *key,
                  const char *other)
{
    return !has(section, key) || config_is(section, key, "no") || has(section, other) ||
           config_error(config, line_of(section, key), "%s needs %s", key, other);
}

static bool check_receiver(struct config *config, const struct config_section *receiver)
{
    if (count_sources(receiver) > 1)
        return config_error(config, line_of(receiver, has(receiver, "file") ? "file" : "command"),
                            "a receiver has only one of device, command and file");
    if (has(receiver, "raw") && has(receiver, "device"))
        return config_error(config, line_of(receiver, "raw"),
                            "raw does not go with device, which takes the card's own format");
    if (has(receiver, "rig") && config_number(receiver, "khz", 0) == KHZ_INTERNATIONAL)
        return config_error(config, line_of(receiver, "rig"),
                            "the 518 kHz receiver must stay on its frequency, and takes no rig");
    if (has(receiver, "rig") && has(receiver, "dial"))
        return config_error(config, line_of(receiver, "rig"),
                            "a receiver with a rig is retuned, and so has no dial");
    if (has(receiver, "rig") && receiver->name[strspn(receiver->name, RIG_NAME_LETTERS)])
        return config_error(
            config, receiver->line,
            "the name of a receiver with a rig has letters, digits, '.', '-' and '_'");
    if (has(receiver, "start") && !has(receiver, "file") &&
        !config_flag(&config->sections[CONFIG_STATION], "once"))
        return config_error(config, line_of(receiver, "start"),
                            "start is for a recording, and needs file or once");
    for (size_t i = 0; i < COUNT(RIG_KEYS); i++)
        if (!needs(config, receiver, RIG_KEYS[i], "rig"))
            return false;
    return needs(config, receiver, "raw", "rate") &&
           (has(receiver, "device") || needs(config, receiver, "rate", "raw"));
}

static bool agree(const struct config_section *a, const struct config_section *b, const char *key)
{
    return has(a, key) ? config_is(b, key, config_text(a, key)) : !has(b, key);
}

static bool differ(const struct config_section *a, const struct config_section *b, const char *key)
{
    return has(a, key) && has(b, key) && !agree(a, b, key);
}

/* Otherwise both would hear one signal, and one of them would put the wrong frequency on it. */
static bool are_distinguishable(const struct config_section *a, const struct config_section *b)
{
    return differ(a, b, "channel") || differ(a, b, "centre") ||
           (has(a, "dial") && has(b, "dial") && !agree(a, b, "khz"));
}

static bool check_pair(struct config *config, const struct config_section *earlier,
                       struct config_section *later)
{
    if (agree(earlier, later, "khz") && strcmp(earlier->name, later->name) == 0) {
        if (*later->name)
            return config_error(config, later->line, "two receivers have this name and khz");
        snprintf(later->name, sizeof later->name, "%d", (int)(later - config->receivers) + 1);
    }
    if (same_stream(config_text(earlier, "file"), config_text(later, "file")))
        return config_error(config, line_of(later, "file"),
                            "two receivers would each get only a part of this pipe; to share it, "
                            "use a command such as 'cat PIPE' for both");
    if (!config_share_input(earlier, later))
        return true;
    if (!agree(earlier, later, "raw") || !agree(earlier, later, "rate") ||
        (has(later, "raw") && config_channels(earlier) != config_channels(later)))
        return config_error(
            config, later->line,
            "receivers that share an input need the same raw, rate and number of channels");
    return are_distinguishable(earlier, later) ||
           config_error(config, later->line,
                        "receivers that share an input each need channel, centre or dial to tell "
                        "their signals apart");
}

static bool needs_one(struct config *config, enum config_kind kind, const char *key,
                      const char *other)
{
    const struct config_section *section = &config->sections[kind];
    return !section->present || has(section, key) != has(section, other) ||
           config_error(config, section->line, "[%s] needs either %s or %s",
                        config_kind_names[kind], key, other);
}

bool config_complete(struct config *config)
{
    if (config->receiver_count == 0 && !config->sections[CONFIG_SAFETYNET].present)
        config_add_section(config, CONFIG_RECEIVER, 0);
    for (size_t i = 0; i < config->receiver_count; i++) {
        if (!fill_in(config, &config->receivers[i]) ||
            !check_receiver(config, &config->receivers[i]))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (!check_pair(config, &config->receivers[earlier], &config->receivers[i]))
                return false;
    }
    for (const struct config_section *output = &config->sections[CONFIG_STORE];
         output <= &config->sections[CONFIG_SCREEN]; output++)
        if (has(output, "stations") && has(output, "range"))
            return config_error(config, line_of(output, "range"),
                                "choose by stations or by range, not both");
    const struct config_section *bridge = &config->sections[CONFIG_BRIDGE];
    if (bridge->present && !has(bridge, "port"))
        return config_error(config, bridge->line, "[bridge] needs port");
    const struct config_section *signalk = &config->sections[CONFIG_SIGNALK];
    if (signalk->present && !has(signalk, "port"))
        return config_error(config, signalk->line, "[signalk] needs port");
    if (signalk->present && config_is(bridge, "port", config_text(signalk, "port")))
        return config_error(config, signalk->line, "[signalk] needs a port of its own");
    return needs_one(config, CONFIG_PRINTER, "device", "command") &&
           needs_one(config, CONFIG_SAFETYNET, "udp", "command");
}
