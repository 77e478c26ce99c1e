#include "cli/options.h"
#include "loop.h"

#include <getopt.h>

enum { OPTION_TEXT = 1, OPTION_CYRILLIC, OPTION_SOFT };

static const struct cli_program program = {
    "nvx-fec",
    "[--text | --soft] [--cyrillic] [FILE...]",
    "Decodes SITOR-B bits into characters, and writes * for each one in doubt.",
    (const struct cli_option[]){
        {OPTION_TEXT, "text", NULL, "write only the characters"},
        {OPTION_SOFT, "soft", NULL,
         "also write soft symbols, with which nvx-merge joins weak repeats"},
        {OPTION_CYRILLIC, "cyrillic", NULL, "follow the third shift, and write Russian letters"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct fec_options options = {0};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        options.text_only |= key == OPTION_TEXT;
        options.russian |= key == OPTION_CYRILLIC;
        options.soft |= key == OPTION_SOFT;
    }
    if (options.soft && options.text_only)
        cli_usage("--soft writes records, so it cannot be used with --text");
    struct input *input = input_open(argc - optind, argv + optind);
    fec_run(input, options);
    input_close(input);
    return cli_status();
}
