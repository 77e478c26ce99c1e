/* Characters to message records. */
#include "host/cli.h"
#include "message/message.h"
#include "service/framing.h"

#include <unistd.h>

static const struct cli_program program = {
    "nvx-frame",
    "[OPTION...] [FILE...]",
    "Finds the messages in the characters from nvx-fec, or in any plain text.",
    (const struct cli_option[]){
        {'k', "khz", "KHZ", "the channel, if the input does not say (518)"},
        {'S', "script", "NAME", "latin, cyrillic or chinese (chinese on 486 kHz)"},
        {'f', "fragments", NULL, "also write text that has no sure header"},
        {'u', "unframed", NULL, "make messages of text that had no header at all"},
        {'s', "status", NULL, "pass status records on"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct framing_options options = {.khz = KHZ_INTERNATIONAL, .script = SCRIPT_USUAL};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'k')
            options.khz = cli_khz();
        if (key == 'S')
            options.script = (enum script)cli_choice(script_names);
        options.fragments |= key == 'f';
        options.status |= key == 's';
        options.unframed |= key == 'u';
    }
    framing_run(options, argc - optind, argv + optind);
    return cli_status();
}
