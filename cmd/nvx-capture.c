/* Copies one input to a plain WAV stream, which several receivers can share. */
#include "audio/audio.h"
#include "audio/wav.h"
#include "cli/options.h"
#include "cli/output.h"

#include <endian.h>
#include <getopt.h>
#include <unistd.h>

enum { OPTION_DEVICE = 1, OPTION_RATE, OPTION_CHANNELS };

static const struct cli_program program = {
    "nvx-capture",
    "[--device NAME [--rate HZ] [--channels N] | FILE | -]",
    "Copies a sound card or a recording to standard output, as a WAV stream.",
    (const struct cli_option[]){
        {OPTION_DEVICE, "device", "NAME", "capture from this ALSA device"},
        {OPTION_RATE, "rate", "HZ", "the sample rate of the device (48000)"},
        {OPTION_CHANNELS, "channels", "N", "the number of channels of the device (1)"},
        {0},
    },
};

static void capture(const struct audio_request *request)
{
    enum { BLOCK_SAMPLES = 1 << 14 };
    union {
        float samples[BLOCK_SAMPLES];
        uint32_t words[BLOCK_SAMPLES];
    } block;
    struct audio_info info;
    struct audio *audio = audio_open(request, &info);
    size_t channels = (size_t)info.channels;
    struct buffer header = {0};
    wav_add_header(&header, &(struct wav_format){PCM_F32, info.channels, info.rate}, -1);
    output_buffer(&header);
    for (size_t count; (count = audio_read(audio, block.samples, BLOCK_SAMPLES / channels));) {
        for (size_t i = 0; i < count * channels; i++)
            block.words[i] = htole32(block.words[i]);
        output_write(block.words, count * channels * sizeof *block.words);
    }
    /* A WAV stream cannot mark a gap, so a stall ends it. */
    if (audio_stall_reason(audio))
        cli_error("%s: %s", info.name, audio_stall_reason(audio));
    audio_close(audio);
}

int main(int argc, char **argv)
{
    struct audio_request request = {.path = "-"};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == OPTION_DEVICE)
            request.device = cli_text();
        else if (key == OPTION_RATE)
            request.rate = cli_real(AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        else
            request.channels = (int)cli_integer(1, AUDIO_MAX_CHANNELS);
    }
    if (!request.device && (request.rate > 0 || request.channels > 0))
        cli_usage("--rate and --channels need --device; a file has them in its header");
    if (argc - optind > (request.device ? 0 : 1))
        cli_usage("give only one input");
    if (isatty(STDOUT_FILENO))
        cli_usage("standard output is a terminal; send the samples to a file or a pipe");
    if (optind < argc)
        request.path = argv[optind];
    capture(&request);
    return cli_status();
}
