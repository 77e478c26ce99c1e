/* Tests receiver, memory, display and printer. */
#include "checks.h"
#include "config/config_options.h"

#include <getopt.h>
#include <stdlib.h>

enum { PART = 1, LISTEN };

static const struct cli_program program = {
    "nvx-selftest",
    "[OPTION...]",
    "Tests the decoder, the archive, the display, the outputs and the inputs.",
    (const struct cli_option[]){
        {PART, "part", "PART...",
         "test only decoder, archive, display, printer, bridge, alerts or inputs"},
        {LISTEN, "listen", "SECONDS", "how long to listen to the inputs (default 3)"},
        CONFIG_OPTIONS,
        {0},
    },
};

int main(int argc, char **argv)
{
    static struct config_options options;
    static struct config config;
    static struct plan plan;
    unsigned parts = 0;
    double listen_s = 3;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        config_options_take(&options, key);
        if (key == PART)
            parts |= 1u << cli_choice(selftest_part_names);
        if (key == LISTEN)
            listen_s = cli_real(1, 3600);
    }
    if (optind < argc)
        cli_usage("name a part with --part, or a file with --config");
    config_options_finish(&options, &config);
    plan_make(&plan, &config, true);
    bool passed = selftest_run(&plan, parts ? parts : ~0u, listen_s);
    plan_free(&plan);
    config_free(&config);
    return passed ? cli_status() : EXIT_FAILURE;
}
