#include "audio/demod_options.h"
#include "audio/soundcard.h"
#include "loop.h"

#include <getopt.h>

enum { OPTION_SPECTRUM = 1, OPTION_DISTINCT, OPTION_LIST_DEVICES };

static const struct cli_program program = {
    "nvx-demod",
    "[OPTION...] [--device NAME | FILE | - | --parts FILE...]",
    "Finds a NAVTEX signal in audio or IQ, and turns it into soft bits.",
    (const struct cli_option[]){
        DEMOD_OPTIONS,
        {OPTION_SPECTRUM, "spectrum", NULL, "add the spectrum to each status record"},
        {OPTION_DISTINCT, "distinct", NULL, "report a fault if --channel is a copy of channel 1"},
        {OPTION_LIST_DEVICES, "list-devices", NULL, "list the ALSA devices that can capture"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct demod_options options = demod_options_default();
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == OPTION_LIST_DEVICES) {
            soundcard_list();
            return cli_status();
        }
        options.spectrum |= key == OPTION_SPECTRUM;
        options.distinct |= key == OPTION_DISTINCT;
        demod_options_take(&options, key);
    }
    size_t count = (size_t)(argc - optind);
    const char *const *paths = count ? (const char *const *)argv + optind : &options.audio.path;
    if (count > (options.audio.device ? 0 : 1) && (options.audio.device || !options.parts))
        cli_usage("give only one input; to read many files, use nvx-decode");
    bool takes_rate = false;
    for (size_t i = 0; i < count; i++)
        takes_rate |= audio_takes_rate(paths[i]);
    demod_options_check(&options, takes_rate);
    demod_run(&options, paths, MAX(count, 1));
    return cli_status();
}
