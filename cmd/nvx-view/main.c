#include "loop.h"

#include <unistd.h>

enum { PAGE = 1, LIGHT, CONTRAST };

static const struct cli_program program = {
    "nvx-view",
    "[OPTION...]",
    "Shows the messages, receivers and alerts on a terminal. Press ? for the keys.",
    (const struct cli_option[]){
        STATE_OPTIONS("show the folder that nvx-receive fills"),
        {PAGE, "page", "PAGE", "open at messages, masks, tuning, status, test or heard"},
        {LIGHT, "light", "LIGHT", "day, dusk or night, instead of the saved choice"},
        {CONTRAST, "contrast", "LEVEL", "low, normal or high, instead of the saved choice"},
        POSITION_OPTIONS,
        {0},
    },
};

static const char *const pages[] = {"messages", "masks", "tuning", "status", "test", "heard", NULL};

int main(int argc, char **argv)
{
    struct loop_options options = {
        .light = LOOP_AS_SAVED, .contrast = LOOP_AS_SAVED, .state = STATE_OPTIONS_NONE};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == PAGE)
            options.page = (enum page_name)cli_choice(pages);
        else if (key == LIGHT)
            options.light = cli_choice(palette_lights);
        else if (key == CONTRAST)
            options.contrast = cli_choice(palette_contrasts);
        else
            state_options_take(&options.state, key);
    }
    if (optind < argc)
        cli_usage("takes no file, but '%s' was given; nvx-store add puts records in the archive",
                  argv[optind]);
    loop_run(&options);
    return cli_status();
}
