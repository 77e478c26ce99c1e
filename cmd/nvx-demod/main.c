#include "audio/demod_options.h"
#include "loop.h"

#include <getopt.h>

enum { OPT_SPECTRUM = 1, OPT_LIST_DEVICES };

static const struct cli_program program = {
    "nvx-demod",
    "[OPTION...] [--device NAME | FILE | -]",
    "Finds a NAVTEX signal in audio or IQ, and turns it into soft bits.",
    (const struct cli_option[]){
        DEMOD_OPTIONS,
        {OPT_SPECTRUM, "spectrum", NULL, "add the spectrum to each status record"},
        {OPT_LIST_DEVICES, "list-devices", NULL, "list the ALSA devices that can capture"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct demod_options options = demod_options_default();
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == OPT_LIST_DEVICES) {
            audio_list_devices();
            return cli_status();
        }
        if (!demod_options_take(&options, key))
            options.spectrum = true;
    }
    demod_options_check(&options);
    if (argc - optind > (options.audio.device ? 0 : 1))
        cli_usage("give only one input; to read many files, use nvx-decode");
    if (optind < argc)
        options.audio.path = argv[optind];
    demod_run(&options);
    return cli_status();
}
