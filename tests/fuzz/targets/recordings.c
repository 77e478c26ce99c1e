/* A recording: the first line is its name, and the rest a WAV file. */
#include "../fuzz.h"

#include "audio/wav.h"
#include "cli/error.h"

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

static void check_label(const struct label *label)
{
    REQUIRE(!isinf(label->start) && !isinf(label->dial_khz) && !(label->dial_khz < 0));
    REQUIRE(isfinite(label->raw_rate) && label->raw_rate >= 0);
}

static void read_samples(struct source *source, struct label *label)
{
    struct wav wav;
    if (!wav_open(&wav, source, label))
        return;
    check_label(label);
    uint8_t bytes[BLOCK];
    float samples[BLOCK];
    int64_t total = 0;
    for (size_t count; (count = wav_read(&wav, bytes, sizeof bytes)); total += (int64_t)count) {
        size_t whole = count / pcm_width(wav.format.pcm);
        pcm_to_float(wav.format.pcm, bytes, samples, whole);
        pcm_clean(samples, whole);
        for (size_t i = 0; i < whole; i++)
            REQUIRE(isfinite(samples[i]));
    }
    REQUIRE(total <= source->size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *line_end = memchr(data, '\n', size);
    size_t name_length = line_end ? (size_t)(line_end - data) : size;
    char *name = fuzz_text(data, name_length);
    struct label label = label_from_name(name);
    check_label(&label);
    free(name);
    if (!line_end)
        return 0;

    static struct source source;
    source_open(&source, fuzz_file(line_end + 1, size - name_length - 1));
    if (!setjmp(refused))
        read_samples(&source, &label);
    source_close(&source);
    return 0;
}
