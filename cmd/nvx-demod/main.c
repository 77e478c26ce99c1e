#include "audio/demod_options.h"
#include "loop.h"

#include <getopt.h>

enum { OPT_SPECTRUM = 1, OPT_DISTINCT, OPT_LIST_DEVICES };

static const struct cli_program program = {
    "nvx-demod",
    "[OPTION...] [--device NAME | FILE | - | --parts FILE...]",
    "Finds a NAVTEX signal in audio or IQ, and turns it into soft bits.",
    (const struct cli_option[]){
        DEMOD_OPTIONS,
        {OPT_SPECTRUM, "spectrum", NULL, "add the spectrum to each status record"},
        {OPT_DISTINCT, "distinct", NULL, "report a fault if --channel is a copy of channel 1"},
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
        options.spectrum |= key == OPT_SPECTRUM;
        options.distinct |= key == OPT_DISTINCT;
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
