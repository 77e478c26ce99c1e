#include "cli/options.h"
#include "loop.h"
#include "message/script.h"

#include <getopt.h>

enum { OPTION_TEXT = 1, OPTION_SCRIPT, OPTION_SOFT };

static const struct cli_program program = {
    "nvx-fec",
    "[--text | --soft] [--script NAME] [FILE...]",
    "Decodes SITOR-B bits into characters, and writes * for each one in doubt.",
    (const struct cli_option[]){
        {OPTION_TEXT, "text", NULL, "write only the characters"},
        {OPTION_SOFT, "soft", NULL,
         "also write soft symbols, with which nvx-merge joins weak repeats"},
        {OPTION_SCRIPT, "script", "NAME",
         "cyrillic follows the third shift, to Russian letters (latin)"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct fec_options options = {0};
    enum script script = SCRIPT_LATIN;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        options.text_only |= key == OPTION_TEXT;
        if (key == OPTION_SCRIPT)
            script = (enum script)cli_choice(script_names);
        options.soft |= key == OPTION_SOFT;
    }
    options.russian = script == SCRIPT_CYRILLIC;
    if (script == SCRIPT_CHINESE)
        cli_note("Chinese is sent in Latin letters; give --script chinese to nvx-frame");
    if (options.soft && options.text_only)
        cli_usage("--soft writes records, so it cannot be used with --text");
    struct input *input = input_open(argc - optind, argv + optind);
    fec_run(input, options);
    input_close(input);
    return cli_status();
}
