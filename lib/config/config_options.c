#include "config/config_options.h"

#include "cli/data_path.h"
#include "config/config_keys.h"
#include "db/folder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_source(const char *key)
{
    return !strcmp(key, "device") || !strcmp(key, "command") || !strcmp(key, "file");
}

/* What the last receiver has already begins the next. */
static struct setup_section *receiver_for(struct setup *setup, const char *key)
{
    if (setup->receiver_count > 0) {
        struct setup_section *last = &setup->receivers[setup->receiver_count - 1];
        bool has_source = false;
        for (size_t i = 0; i < last->count; i++)
            has_source |= is_source(last->settings[i].key->name);
        if (is_source(key) ? !has_source : !setup_find(last, key))
            return last;
    }
    return setup_begin(setup, SETUP_RECEIVER, 0);
}

void setup_options_set(struct setup_options *options, enum setup_kind kind, const char *key,
                       const char *value)
{
    struct setup *given = &options->given;
    struct setup_section *section =
        kind == SETUP_RECEIVER ? receiver_for(given, key) : setup_begin(given, kind, 0);
    if (!section || !setup_set(given, section, key, value, 0))
        cli_usage("%s", given->error);
}

void setup_options_take(struct setup_options *options, int key)
{
    static const struct cli_option table[] = {SETUP_OPTIONS};
    if (key < SETUP_OPTION)
        return;
    const struct cli_option *option = &table[key - SETUP_OPTION];
    const char *name = option->name, *value = option->value ? cli_text() : "yes";
    if (strcmp(name, "config") == 0)
        options->config = value;
    else if (strcmp(name, "state") == 0 || strcmp(name, "position") == 0)
        setup_options_set(options, SETUP_STATION, name, value);
    else if (strcmp(name, "printer") == 0)
        setup_options_set(options, SETUP_PRINTER, "device", value);
    else if (strcmp(name, "port") == 0)
        setup_options_set(options, SETUP_BRIDGE, name, value);
    else
        setup_options_set(options, SETUP_RECEIVER, name, value);
}

static _Noreturn void refuse(const struct setup *setup, const char *path)
{
    if (!path)
        cli_usage("%s", setup->error);
    if (setup->error_line)
        cli_note("%s: line %d: %s", path, setup->error_line, setup->error);
    else
        cli_note("%s: %s", path, setup->error);
    exit(EXIT_USAGE);
}

static void read_file(struct setup *setup, const char *path)
{
    static char bytes[SETUP_LONGEST_FILE + 1];
    FILE *file = fopen(path, "rbe");
    size_t length = file ? fread(bytes, 1, sizeof bytes, file) : 0;
    if (!file || ferror(file))
        cli_fail("%s: %s", path, strerror(errno));
    fclose(file);
    if (!setup_parse(setup, bytes, length))
        refuse(setup, path);
}

static void lay_over(struct setup *setup, const struct setup_section *given)
{
    if (!given->present)
        return;
    struct setup_section *section = setup_begin(setup, given->kind, 0);
    for (size_t i = 0; i < given->count; i++)
        if (!setup_set(setup, section, given->settings[i].key->name, given->settings[i].value, 0))
            cli_fail("%s", setup->error);
}

static void expand_home(struct setup *setup, struct setup_section *section, const char *key)
{
    const char *path = setup_text(section, key), *home = getenv("HOME");
    if (!path || !home || strncmp(path, "~/", 2) != 0)
        return;
    char *whole = folder_file(home, path + 2);
    bool set = setup_set(setup, section, key, whole, 0);
    free(whole);
    if (!set)
        cli_usage("%s", setup->error);
}

static void expand_paths(struct setup *setup)
{
    expand_home(setup, &setup->sections[SETUP_STATION], "state");
    expand_home(setup, &setup->sections[SETUP_PRINTER], "device");
    for (size_t i = 0; i < setup->receiver_count; i++) {
        expand_home(setup, &setup->receivers[i], "file");
        expand_home(setup, &setup->receivers[i], "schedule");
    }
}

/* --state, else the file's, else $NVX_STATE, else the usual folder. */
static void choose_state(struct setup *setup)
{
    struct setup_section *station = setup_begin(setup, SETUP_STATION, 0);
    char *folder = folder_named(setup_text(station, "state"));
    folder = folder ? folder : folder_default();
    bool set = setup_set(setup, station, "state", folder, 0);
    free(folder);
    if (!set)
        cli_usage("%s", setup->error);
}

bool setup_options_finish(struct setup_options *options, struct setup *setup)
{
    struct setup *given = &options->given;
    /* To try a radio or a recording must not set a ship's printer and alerts going. */
    char *usual =
        options->config || given->receiver_count > 0 ? NULL : data_path_find_local("nvx.conf");
    const char *path = options->config ? options->config : usual;
    if (path)
        read_file(setup, path);
    if (given->receiver_count > 0)
        setup_drop_receivers(setup);
    for (size_t i = 0; i < given->receiver_count; i++)
        lay_over(setup, &given->receivers[i]);
    for (size_t i = 0; i < COUNT(given->sections); i++)
        lay_over(setup, &given->sections[i]);
    setup_free(given);
    if (!setup_complete(setup))
        refuse(setup, setup->error_line ? path : NULL);
    expand_paths(setup);
    choose_state(setup);
    bool had_file = path != NULL;
    free(usual);
    return had_file;
}
