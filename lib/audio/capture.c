#include "audio/capture.h"

#include "cli/error.h"
#include "cli/output.h"

#include <endian.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { WAV_FLOAT = 3, FORMAT_SIZE = 16, MAX_SAMPLES = 1 << 14 };

struct header {
    char riff[4];
    uint32_t riff_size;
    char wave_fmt[8];
    uint32_t format_size;
    uint16_t format, channels;
    uint32_t rate, bytes_each_second;
    uint16_t frame_size, bits;
    char data[4];
    uint32_t data_size;
};
_Static_assert(sizeof(struct header) == CAPTURE_HEADER_SIZE, "the header has no padding");

size_t capture_frame_size(const char *header)
{
    struct header fields;
    memcpy(&fields, header, sizeof fields);
    return le16toh(fields.frame_size);
}

static void write_header(const struct audio_info *info)
{
    uint32_t rate = (uint32_t)lround(info->rate);
    uint16_t frame_size = (uint16_t)((size_t)info->channels * sizeof(float));
    struct header header = {.riff_size = UINT32_MAX,
                            .format_size = htole32(FORMAT_SIZE),
                            .format = htole16(WAV_FLOAT),
                            .channels = htole16((uint16_t)info->channels),
                            .rate = htole32(rate),
                            .bytes_each_second = htole32(rate * frame_size),
                            .frame_size = htole16(frame_size),
                            .bits = htole16(8 * sizeof(float)),
                            .data_size = UINT32_MAX};
    memcpy(header.riff, "RIFF", sizeof header.riff);
    memcpy(header.wave_fmt, "WAVEfmt ", sizeof header.wave_fmt);
    memcpy(header.data, "data", sizeof header.data);
    output_write(&header, sizeof header);
}

void capture_run(const struct audio_request *request)
{
    union {
        float samples[MAX_SAMPLES];
        uint32_t words[MAX_SAMPLES];
    } block;
    if (isatty(STDOUT_FILENO))
        cli_usage("standard output is a terminal; send the samples to a file or a pipe");
    struct audio_info info;
    struct audio *audio = audio_open(request, &info);
    size_t channels = (size_t)info.channels;
    write_header(&info);
    for (size_t count; (count = audio_read(audio, block.samples, MAX_SAMPLES / channels));) {
        for (size_t i = 0; i < count * channels; i++)
            block.words[i] = htole32(block.words[i]);
        output_write(block.words, count * channels * sizeof *block.words);
    }
    /* The stream has no way to mark a gap. */
    if (audio_stall_reason(audio))
        cli_error("%s: %s", info.name, audio_stall_reason(audio));
    audio_close(audio);
}
