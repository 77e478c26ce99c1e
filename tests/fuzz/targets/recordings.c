/* A recording: the first line is its name, and the rest a WAV file. */
#include "../fuzz.h"

#include "audio/ffmpeg.h"
#include "audio/wav.h"

#include <math.h>
#include <setjmp.h>
#include <string.h>

enum { BLOCK = 256 };

static jmp_buf refused;

/* The linker puts this in place of cli_fail, since a refusal is a right answer. */
_Noreturn void fuzz_refuse(const char *format, ...) __asm__("__wrap_cli_fail");

void fuzz_refuse(const char *format, ...)
{
    (void)format;
    longjmp(refused, 1);
}

static void check_metadata(const struct metadata *metadata)
{
    REQUIRE(!isinf(metadata->start) && !isinf(metadata->dial_khz) && !(metadata->dial_khz < 0));
    REQUIRE(isfinite(metadata->raw_rate) && metadata->raw_rate >= 0);
}

static void read_samples(struct byte_stream *stream, struct metadata *metadata)
{
    struct wav wav;
    if (ffmpeg_detect(stream) || !wav_open(&wav, stream, metadata))
        return;
    check_metadata(metadata);
    uint8_t bytes[BLOCK];
    float samples[BLOCK];
    int64_t total = 0;
    for (size_t count; (count = wav_read(&wav, bytes, sizeof bytes)); total += (int64_t)count) {
        size_t whole = count / pcm_sample_size(wav.format.pcm);
        pcm_to_float(wav.format.pcm, bytes, samples, whole);
        pcm_sanitize(samples, whole);
        for (size_t i = 0; i < whole; i++)
            REQUIRE(isfinite(samples[i]));
    }
    REQUIRE(total <= stream->size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *line_end = memchr(data, '\n', size);
    size_t name_length = line_end ? (size_t)(line_end - data) : size;
    char *name = fuzz_text(data, name_length);
    struct metadata metadata = metadata_from_name(name);
    check_metadata(&metadata);
    free(name);
    if (!line_end)
        return 0;

    static struct byte_stream stream;
    byte_stream_open(&stream, fuzz_file(line_end + 1, size - name_length - 1));
    if (!setjmp(refused))
        read_samples(&stream, &metadata);
    byte_stream_close(&stream);
    return 0;
}
