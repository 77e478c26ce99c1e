#include "config/config_options.h"

#include "cli/data_path.h"
#include "config/config_file.h"
#include "config/config_keys.h"
#include "db/folder.h"
#include "message/script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_source(const char *key)
{
    return !strcmp(key, "device") || !strcmp(key, "command") || !strcmp(key, "file");
}

/* An option that the last receiver already has starts a new receiver. */
static struct config_section *receiver_for(struct config *config, const char *key)
{
    if (config->receiver_count > 0) {
        struct config_section *last = &config->receivers[config->receiver_count - 1];
        bool has_source = false;
        for (size_t i = 0; i < last->count; i++)
            has_source |= is_source(last->settings[i].key->name);
        if (is_source(key) ? !has_source : !config_find(last, key))
            return last;
    }
    return config_add_section(config, CONFIG_RECEIVER, 0);
}

void config_options_set(struct config_options *options, enum config_kind kind, const char *key,
                        const char *value)
{
    struct config *given = &options->given;
    struct config_section *section =
        kind == CONFIG_RECEIVER ? receiver_for(given, key) : config_add_section(given, kind, 0);
    if (!section || !config_set(given, section, key, value, 0))
        cli_usage("%s", given->error);
}

static void set_khz(struct config *config, double khz)
{
    char text[32];
    snprintf(text, sizeof text, "%.10g", khz);
    config_set(config, &config->receivers[config->receiver_count - 1], "khz", text, 0);
}

/* As in nvx-demod, "518,490" is two channels. config_options_finish makes a receiver of each. */
static void take_khz_list(struct config_options *options)
{
    struct demod_options list = demod_options_default();
    demod_options_take(&list, DEMOD_KHZ);
    if (!receiver_for(&options->given, "khz"))
        cli_usage("%s", options->given.error);
    set_khz(&options->given, list.khz[0]);
    options->lists[options->given.receiver_count - 1] = list;
}

void config_options_take(struct config_options *options, int key)
{
    static const struct cli_option table[] = {CONFIG_OPTIONS};
    if (key < CONFIG_OPTION)
        return;
    const struct cli_option *option = &table[key - CONFIG_OPTION];
    const char *name = option->name, *value = option->value ? cli_text() : "yes";
    /* The completion learns the choices from the error that cli_choice gives. */
    if (strcmp(name, "raw") == 0 || strcmp(name, "script") == 0)
        cli_choice(strcmp(name, "raw") == 0 ? pcm_raw_names : script_names);
    if (strcmp(name, "config") == 0)
        options->path_option = value;
    else if (config_keys_find(CONFIG_STATION, name))
        config_options_set(options, CONFIG_STATION, name, value);
    else if (!strcmp(name, "khz") && strchr(value, ',') && !strcasestr(value, "kHz"))
        take_khz_list(options);
    else if (strcmp(name, "printer") == 0)
        config_options_set(options, CONFIG_PRINTER, "device", value);
    else if (!strcmp(name, "stations") || !strcmp(name, "range") || !strcmp(name, "subjects"))
        config_options_set(options, CONFIG_STORE, name, value);
    else if (strcmp(name, "port") == 0)
        config_options_set(options, CONFIG_BRIDGE, name, value);
    else
        config_options_set(options, CONFIG_RECEIVER, name, value);
}

static void override_section(struct config *config, const struct config_section *given)
{
    if (!given->present)
        return;
    struct config_section *section = config_add_section(config, given->kind, 0);
    if (!section)
        cli_usage("%s", config->error);
    /* Station letters and a range replace each other. */
    if (config_find(given, "stations") || config_find(given, "range")) {
        config_unset(section, "stations");
        config_unset(section, "range");
    }
    for (size_t i = 0; i < given->count; i++)
        if (!config_set(config, section, given->settings[i].key->name, given->settings[i].value, 0))
            cli_fail("%s", config->error);
}

static void choose_state(struct config *config)
{
    struct config_section *station = config_add_section(config, CONFIG_STATION, 0);
    char *folder = folder_choose(NULL, config_text(station, "state"), &(const char *){NULL});
    bool set = config_set(config, station, "state", folder, 0);
    free(folder);
    if (!set)
        cli_usage("%s", config->error);
}

bool config_options_finish(struct config_options *options, struct config *config)
{
    struct config *given = &options->given;
    /* Trying a radio or a recording must not start the ship's printer and alerts. */
    char *default_path =
        options->path_option || given->receiver_count > 0 ? NULL : data_path_find_local("nvx.conf");
    const char *path = options->path_option ? options->path_option : default_path;
    if (path && !config_file_read(config, path))
        config_file_exit(config, path);
    if (given->receiver_count > 0)
        config_drop_receivers(config);
    for (size_t i = 0; i < given->receiver_count; i++) {
        override_section(config, &given->receivers[i]);
        for (size_t more = 1; more < options->lists[i].khz_count; more++) {
            override_section(config, &given->receivers[i]);
            set_khz(config, options->lists[i].khz[more]);
        }
    }
    for (size_t i = 0; i < COUNT(given->sections); i++)
        override_section(config, &given->sections[i]);
    config_free(given);
    bool good = config_complete(config) && config_expand_paths(config);
    if (!good && config->error_line)
        config_file_exit(config, path);
    if (!good)
        cli_usage("%s", config->error);
    choose_state(config);
    bool had_file = path != NULL;
    free(default_path);
    return had_file;
}
