#include "config/state_options.h"

#include "cli/common_options.h"
#include "cli/data_path.h"
#include "config/config_file.h"
#include "config/config_overrides.h"
#include "db/folder.h"
#include "db/locks.h"
#include "geo/locator.h"

#include <stdlib.h>
#include <string.h>

bool state_options_take(struct state_options *options, int key)
{
    if (key == STATE_OPTION_FOLDER && !*cli_text())
        cli_usage("--state takes the name of a folder");
    if (key == STATE_OPTION_POSITION)
        options->given.doubt_nm = locator_uncertainty_nm(cli_text());
    if (key == STATE_OPTION_FOLDER)
        options->folder = cli_text();
    else if (key == STATE_OPTION_CONFIG)
        options->config = cli_text();
    else if (key == STATE_OPTION_POSITION)
        options->given.position = position_option();
    else if (key == STATE_OPTION_NAVAREA)
        options->given.navarea = navarea_option();
    else
        return false;
    return true;
}

static const char *folder_of_environment(void)
{
    const char *folder = getenv("NVX_STATE");
    return folder && *folder ? folder : NULL;
}

bool state_options_name_folder(const struct state_options *options)
{
    return options->folder || options->config || folder_of_environment();
}

/* Whether nvx-receive would use this folder, with this "state" in its nvx.conf. */
static bool is_receivers_folder(const char *folder, const char *configured)
{
    char *receivers = folder_choose(NULL, configured, &(const char *){NULL});
    bool same = folder_is_same(folder, receivers);
    free(receivers);
    return same;
}

/*
 * The default nvx.conf describes only its own folder. A mistake in it must not stop a person from
 * acknowledging an alert, so its other lines are still used.
 */
static void find_sources(const struct state_options *options, struct state_sources *sources)
{
    struct config *config = cli_allocated(calloc(1, sizeof *config));
    char *path =
        options->config ? cli_allocated(strdup(options->config)) : data_path_find_local("nvx.conf");
    bool good = !path || config_file_read(config, path);
    if (!good && options->config)
        config_file_exit(config, path);

    const char *configured = config_text(&config->sections[CONFIG_STATION], "state");
    const char *environment = folder_of_environment();
    /* A script that sets $NVX_STATE must not reach the ship's folder through the default file. */
    const char *applied = environment && !options->config ? NULL : configured;
    sources->folder = folder_choose(options->folder, applied, &sources->folder_source);
    if (!options->folder && configured && environment && !folder_is_same(configured, environment))
        cli_note("using the folder %s, although $NVX_STATE is %s and %s sets state = %s",
                 sources->folder, environment, path, configured);
    if (path && (options->config || is_receivers_folder(sources->folder, configured))) {
        if (!good && !(options->folder && lock_file_is_held(sources->folder, LOCK_FILE_RECEIVE)))
            config_file_report(config, path);
        sources->config = config_overrides_of(config);
        sources->config_path = cli_allocated(strdup(path));
        if (applied && !options->folder)
            sources->folder_source = sources->config_path;
    }
    free(path);
    config_free(config);
    free(config);
}

/* nvx-receive does not read nvx.conf when its options name an input; nvx.service sets its own. */
static void note_receiver_elsewhere(const char *folder)
{
    char *usual = folder_choose(NULL, NULL, &(const char *){NULL});
    const char *others[] = {usual, "/var/lib/nvx"};
    for (size_t i = 0; i < COUNT(others) && !lock_file_is_held(folder, LOCK_FILE_RECEIVE); i++)
        if (lock_file_is_held(others[i], LOCK_FILE_RECEIVE))
            cli_note("using the folder %s, but nvx-receive is running with --state %s", folder,
                     others[i]);
    free(usual);
}

struct state *state_resolve(const struct state_options *options, enum state_use use)
{
    struct state_sources sources = {.given = options->given};
    if (use != STATE_IF_NAMED || state_options_name_folder(options))
        find_sources(options, &sources);
    if (sources.folder && !state_options_name_folder(options))
        note_receiver_elsewhere(sources.folder);
    bool on_disk =
        sources.folder && (use != STATE_IF_PRESENT || folder_has_database(sources.folder));
    struct state *state = on_disk ? state_open(sources.folder) : state_open_memory();
    *state_sources(state) = sources;
    return state;
}
