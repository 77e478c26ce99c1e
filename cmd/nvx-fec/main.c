#include "cli/options.h"
#include "loop.h"

#include <getopt.h>

static const struct cli_program program = {
    "nvx-fec",
    "[--text] [--cyrillic] [FILE...]",
    "Turns mode B bits into characters, with * for each one in doubt.",
    (const struct cli_option[]){
        {'t', "text", NULL, "write only the characters"},
        {'c', "cyrillic", NULL, "follow the third shift, to Russian letters"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct fec_options options = {0};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        options.text_only |= key == 't';
        options.russian |= key == 'c';
    }
    struct input *input = input_open(argc - optind, argv + optind);
    fec_run(input, options);
    input_close(input);
    return cli_status();
}
