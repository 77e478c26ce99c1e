/*
 * Shows what the audio input makes of a source: a line of facts, or with --dump the samples as
 * floats. It lets tests compare samples exactly, which a receiver's output cannot.
 */
#include "audio/audio.h"
#include "base/utc.h"
#include "cli/options.h"
#include "cli/output.h"

#include <getopt.h>
#include <math.h>

static const struct cli_program program = {"samples", "[OPTION...] FILE",
                                           "Read a source of samples.",
                                           (const struct cli_option[]){
                                               {'d', "dump", NULL, "write the samples"},
                                               {'f', "raw", "FORMAT", "bare samples"},
                                               {'r', "rate", "HZ", "their rate"},
                                               {'c', "channels", "N", "their channels"},
                                               {'D', "device", NULL, "the operand is an ALSA name"},
                                               {'n', "frames", "N", "stop after so many"},
                                               {0},
                                           }};

static void show(const struct audio_info *info, long long frames)
{
    char time[UTC_TEXT_SIZE];
    output_printf("%.10g Hz, %d %s, %lld frames", info->rate, info->channels,
                  info->iq ? "IQ" : "ch", frames);
    if (!isnan(info->length_s))
        output_printf(", %.1f s", info->length_s);
    if (!isnan(info->start) && !info->live)
        output_printf(", %s", utc_format_ms(info->start, time));
    if (!isnan(info->dial_khz))
        output_printf(", %.10g kHz", info->dial_khz);
    output_printf("\n");
}

int main(int argc, char **argv)
{
    enum { BLOCK = 8192 };
    static float frames[BLOCK * AUDIO_MAX_CHANNELS];
    struct audio_request request = {.path = argv[argc - 1]};
    long long wanted = 1LL << 60, total = 0;
    bool dump = false;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'd')
            dump = true;
        else if (key == 'f')
            request.raw_format = cli_choice(pcm_raw_names);
        else if (key == 'r')
            request.rate = cli_real(0, 1e9);
        else if (key == 'c')
            request.channels = (int)cli_integer(1, AUDIO_MAX_CHANNELS);
        else if (key == 'D')
            request.device = request.path;
        else
            wanted = cli_integer(1, wanted);
    }
    request.raw = cli_given("raw");
    struct audio_info info;
    struct audio *audio = audio_open(&request, &info);
    for (size_t count;
         total < wanted && (count = audio_read(audio, frames, (size_t)MIN(BLOCK, wanted - total)));
         total += (long long)count)
        if (dump)
            output_write(frames, count * (size_t)info.channels * sizeof *frames);
    if (!dump)
        show(&info, total);
    audio_close(audio);
    return cli_status();
}
