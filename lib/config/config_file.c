#include "config/config_file.h"

#include "cli/error.h"
#include "db/folder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { UNREADABLE = -1 }; /* in place of a line number */

static bool expand_home(struct config *config, struct config_section *section, const char *key)
{
    const struct config_setting *setting = config_find(section, key);
    const char *home = getenv("HOME");
    if (!setting || !home || strncmp(setting->value, "~/", 2) != 0)
        return true;
    char *whole = folder_file(home, setting->value + 2);
    bool set = config_set(config, section, key, whole, setting->line);
    free(whole);
    return set;
}

bool config_expand_paths(struct config *config)
{
    bool good = expand_home(config, &config->sections[CONFIG_STATION], "state") &&
                expand_home(config, &config->sections[CONFIG_STATION], "save") &&
                expand_home(config, &config->sections[CONFIG_PRINTER], "device");
    for (size_t i = 0; good && i < config->receiver_count; i++)
        good = expand_home(config, &config->receivers[i], "file") &&
               expand_home(config, &config->receivers[i], "save") &&
               expand_home(config, &config->receivers[i], "schedule");
    return good;
}

bool config_file_read(struct config *config, const char *path)
{
    static char bytes[CONFIG_MAX_FILE_SIZE + 1];
    FILE *file = fopen(path, "rbe");
    size_t length = file ? fread(bytes, 1, sizeof bytes, file) : 0;
    bool good = file && !ferror(file) ? config_parse(config, bytes, length)
                                      : config_error(config, UNREADABLE, "%s", strerror(errno));
    if (file)
        fclose(file);
    return config_expand_paths(config) && good;
}

void config_file_report(const struct config *config, const char *path)
{
    if (config->error_line > 0)
        cli_note("%s: line %d: %s", path, config->error_line, config->error);
    else
        cli_note("%s: %s", path, config->error);
}

void config_file_exit(const struct config *config, const char *path)
{
    config_file_report(config, path);
    exit(config->error_line == UNREADABLE ? EXIT_FAILURE : EXIT_USAGE);
}
