/* What may be left out of a station's settings, and which of them go together. */
#include "config/config.h"

#include "message/message.h"

#include <stdio.h>
#include <string.h>

static const char *const SOURCES[] = {"device", "command", "file"};
static const char *const FORMAT[] = {"raw", "rate", "iq", "dial"};
static const char *const STEERING[] = {"second", "schedule", "stations", "home", "wait", "mode"};
static const char RIG_NAME_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_";

bool setup_share_input(const struct setup_section *a, const struct setup_section *b)
{
    return setup_is(a, "device", setup_text(b, "device")) ||
           setup_is(a, "command", setup_text(b, "command")) ||
           (setup_is(a, "file", "-") && setup_is(b, "file", "-"));
}

int setup_channels(const struct setup_section *receiver)
{
    int last = (int)setup_number(receiver, "channel", 0) + setup_flag(receiver, "iq");
    return last ? MAX(last, 2) : 1;
}

static int line_of(const struct setup_section *section, const char *key)
{
    const struct setup_setting *setting = setup_find(section, key);
    return setting ? setting->line : section->line;
}

static bool has(const struct setup_section *section, const char *key)
{
    return setup_find(section, key) != NULL;
}

static int count_sources(const struct setup_section *receiver)
{
    return has(receiver, "device") + has(receiver, "command") + has(receiver, "file");
}

static bool inherit(struct setup *setup, struct setup_section *heir,
                    const struct setup_section *from, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (has(from, keys[i]) && !has(heir, keys[i]) &&
            !setup_set(setup, heir, keys[i], setup_text(from, keys[i]), line_of(from, keys[i])))
            return false;
    return true;
}

static bool fill_in(struct setup *setup, struct setup_section *receiver)
{
    bool first = receiver == setup->receivers;
    if (!has(receiver, "khz") && !first)
        return setup_refuse(setup, receiver->line, "each receiver after the first needs its khz");
    if (!has(receiver, "khz") && !setup_set(setup, receiver, "khz", "518", receiver->line))
        return false;
    if (count_sources(receiver) > 0)
        return true;
    if (first)
        return setup_set(setup, receiver, "device", "default", receiver->line);
    return inherit(setup, receiver, receiver - 1, SOURCES, COUNT(SOURCES)) &&
           inherit(setup, receiver, receiver - 1, FORMAT, COUNT(FORMAT));
}

static bool needs(struct setup *setup, const struct setup_section *section, const char *key,
                  const char *other)
{
    return !has(section, key) || setup_is(section, key, "no") || has(section, other) ||
           setup_refuse(setup, line_of(section, key), "%s needs %s", key, other);
}

static bool check_receiver(struct setup *setup, const struct setup_section *receiver)
{
    if (count_sources(receiver) > 1)
        return setup_refuse(setup, line_of(receiver, has(receiver, "file") ? "file" : "command"),
                            "a receiver has only one of device, command and file");
    if (has(receiver, "raw") && has(receiver, "device"))
        return setup_refuse(setup, line_of(receiver, "raw"),
                            "raw does not go with device, which takes the card's own format");
    if (has(receiver, "rig") && setup_number(receiver, "khz", 0) == KHZ_INTERNATIONAL)
        return setup_refuse(setup, line_of(receiver, "rig"),
                            "the 518 kHz receiver must stay on its frequency, and takes no rig");
    if (has(receiver, "rig") && has(receiver, "dial"))
        return setup_refuse(setup, line_of(receiver, "rig"),
                            "a receiver with a rig is retuned, and so has no dial");
    if (has(receiver, "rig") && receiver->name[strspn(receiver->name, RIG_NAME_LETTERS)])
        return setup_refuse(
            setup, receiver->line,
            "the name of a receiver with a rig has letters, digits, '.', '-' and '_'");
    for (size_t i = 0; i < COUNT(STEERING); i++)
        if (!needs(setup, receiver, STEERING[i], "rig"))
            return false;
    return needs(setup, receiver, "raw", "rate") &&
           (has(receiver, "device") || needs(setup, receiver, "rate", "raw"));
}

static bool agree(const struct setup_section *a, const struct setup_section *b, const char *key)
{
    return has(a, key) ? setup_is(b, key, setup_text(a, key)) : !has(b, key);
}

static bool differ(const struct setup_section *a, const struct setup_section *b, const char *key)
{
    return has(a, key) && has(b, key) && !agree(a, b, key);
}

/* Otherwise both would hear one signal, and one of them would put the wrong frequency on it. */
static bool are_told_apart(const struct setup_section *a, const struct setup_section *b)
{
    return differ(a, b, "channel") || differ(a, b, "centre") ||
           (has(a, "dial") && has(b, "dial") && !agree(a, b, "khz"));
}

static bool check_pair(struct setup *setup, const struct setup_section *earlier,
                       struct setup_section *later)
{
    if (agree(earlier, later, "khz") && strcmp(earlier->name, later->name) == 0) {
        if (*later->name)
            return setup_refuse(setup, later->line, "two receivers have this name and khz");
        snprintf(later->name, sizeof later->name, "%d", (int)(later - setup->receivers) + 1);
    }
    if (!setup_share_input(earlier, later))
        return true;
    if (!agree(earlier, later, "raw") || !agree(earlier, later, "rate") ||
        (has(later, "raw") && setup_channels(earlier) != setup_channels(later)))
        return setup_refuse(setup, later->line,
                            "receivers that share an input must agree on raw, rate and its width");
    return are_told_apart(earlier, later) ||
           setup_refuse(setup, later->line,
                        "receivers that share an input each need channel, centre or dial to tell "
                        "their signals apart");
}

static bool needs_one(struct setup *setup, enum setup_kind kind, const char *key, const char *other)
{
    const struct setup_section *section = &setup->sections[kind];
    return !section->present || has(section, key) != has(section, other) ||
           setup_refuse(setup, section->line, "[%s] needs either %s or %s", setup_kind_names[kind],
                        key, other);
}

bool setup_complete(struct setup *setup)
{
    if (setup->receiver_count == 0 && !setup->sections[SETUP_SAFETYNET].present)
        setup_begin(setup, SETUP_RECEIVER, 0);
    for (size_t i = 0; i < setup->receiver_count; i++) {
        if (!fill_in(setup, &setup->receivers[i]) || !check_receiver(setup, &setup->receivers[i]))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (!check_pair(setup, &setup->receivers[earlier], &setup->receivers[i]))
                return false;
    }
    for (const struct setup_section *output = &setup->sections[SETUP_STORE];
         output <= &setup->sections[SETUP_SCREEN]; output++)
        if (has(output, "stations") && has(output, "range"))
            return setup_refuse(setup, line_of(output, "range"),
                                "choose by stations or by range, not both");
    const struct setup_section *bridge = &setup->sections[SETUP_BRIDGE];
    if (bridge->present && !has(bridge, "port"))
        return setup_refuse(setup, bridge->line, "[bridge] needs port");
    return needs_one(setup, SETUP_PRINTER, "device", "command") &&
           needs_one(setup, SETUP_SAFETYNET, "udp", "command");
}
