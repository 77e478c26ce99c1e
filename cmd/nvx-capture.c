/* One input as a plain WAV stream, for several receivers to share. */
#include "audio/audio.h"
#include "audio/capture.h"
#include "cli/options.h"

#include <getopt.h>

static const struct cli_program program = {
    "nvx-capture",
    "[--device NAME [--rate HZ] [--channels N] | FILE | -]",
    "Copies a sound card or a recording to standard output, as an endless WAV stream.",
    (const struct cli_option[]){
        {'d', "device", "NAME", "capture from this ALSA device"},
        {'r', "rate", "HZ", "the sample rate to ask of it (48000)"},
        {'c', "channels", "N", "the channels to ask of it (1)"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct audio_request request = {.path = "-", .raw = RAW_NONE};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'd')
            request.device = cli_text();
        else if (key == 'r')
            request.rate = cli_real(AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        else
            request.channels = (int)cli_integer(1, AUDIO_MAX_CHANNELS);
    }
    if (!request.device && (request.rate > 0 || request.channels > 0))
        cli_usage("--rate and --channels go with --device; a file states its own");
    if (argc - optind > (request.device ? 0 : 1))
        cli_usage("one input at a time");
    if (optind < argc)
        request.path = argv[optind];
    capture_run(&request);
    return cli_status();
}
