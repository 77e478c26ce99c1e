/* Starts and supervises the pipelines of a live receiver. */
#include "cli/output.h"
#include "config/config_options.h"
#include "dry_run.h"
#include "join.h"
#include "loop.h"

#include <getopt.h>
#include <stdlib.h>

enum { JSON_OUTPUT = 1, QUIET, ONCE, DRY_RUN, JOIN };

static const struct cli_program program = {
    "nvx-receive",
    "[OPTION...]",
    "Listens to live receivers, and shows, stores, prints and alerts their messages.",
    (const struct cli_option[]){
        CONFIG_OPTIONS,
        {JSON_OUTPUT, "json", NULL, "write records instead of text"},
        {QUIET, "quiet", NULL, "write nothing to standard output"},
        {ONCE, "once", NULL, "exit when the input commands end; do not restart them"},
        {DRY_RUN, "dry-run", NULL, "print the pipelines as a shell script, and run nothing"},
        {JOIN, "join", NULL, "copy complete lines from the named pipes (used by that script)"},
        {0},
    },
};

static int run(struct plan *plan, bool interactive)
{
    if (receive_run(plan, interactive))
        return cli_status();
    if (interactive && config_text(plan->inputs[0].section, "device"))
        cli_note("'nvx-demod --list-devices' lists the sound cards for --device");
    return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    static struct config_options options;
    static struct config config;
    static struct plan plan;
    bool dry_run = false, join = false;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        config_options_take(&options, key);
        if (key == JSON_OUTPUT || key == QUIET)
            config_options_set(&options, CONFIG_SCREEN, "show",
                               key == JSON_OUTPUT ? "json" : "nothing");
        if (key == ONCE)
            config_options_set(&options, CONFIG_STATION, "once", "yes");
        dry_run |= key == DRY_RUN;
        join |= key == JOIN;
    }
    if (join != (optind < argc))
        cli_usage(join ? "--join needs the names of pipes"
                       : "give a file name with --config or --file");
    if (join) {
        join_lines(argc - optind, argv + optind);
        return cli_status();
    }

    bool has_file = config_options_finish(&options, &config);
    plan_make(&plan, &config, false);
    struct buffer script = {0};
    if (dry_run) {
        dry_run_script(&plan, &script);
        output_buffer(&script);
    }
    int status = dry_run ? 0 : run(&plan, !has_file && !plan_alert_port(&config));
    plan_free(&plan);
    config_free(&config);
    return status;
}
