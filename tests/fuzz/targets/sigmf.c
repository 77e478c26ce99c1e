/* SigMF: JSON metadata for a fixed data file, or else a tar archive. */
#include "../fuzz.h"

#include "audio/sigmf.h"

#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static jmp_buf refused;

/* The linker puts this in place of cli_fail, since a refusal is a right answer. */
_Noreturn void fuzz_refuse(const char *format, ...) __asm__("__wrap_cli_fail");

void fuzz_refuse(const char *format, ...)
{
    (void)format;
    longjmp(refused, 1);
}

static char folder[] = "/tmp/nvx-fuzz-XXXXXX";
static const char *const names[] = {"x.sigmf", "x.sigmf-meta", "x.sigmf-data"};
static char paths[COUNT(names)][64];

static void remove_folder(void)
{
    for (size_t i = 0; i < COUNT(names); i++)
        unlink(paths[i]);
    rmdir(folder);
}

/* SigMF is known by its names, so the fuzzer's file gets them as links. */
static void make_folder(const char *file)
{
    REQUIRE(mkdtemp(folder) && atexit(remove_folder) == 0);
    for (size_t i = 0; i < COUNT(names); i++) {
        snprintf(paths[i], sizeof paths[i], "%s/%s", folder, names[i]);
        REQUIRE(symlink(file, paths[i]) == 0);
    }
}

static void check_captures(const struct sigmf *sigmf, int64_t size)
{
    int64_t at = 0;
    REQUIRE(sigmf->capture_count > 0 && sigmf->channels > 0);
    for (size_t i = 0; i < sigmf->capture_count; i++) {
        const struct sigmf_capture *capture = &sigmf->captures[i];
        REQUIRE(at <= capture->from && capture->from <= capture->to && capture->to <= size);
        REQUIRE(!isinf(capture->start) && !isinf(capture->dial_khz) && !(capture->dial_khz < 0));
        at = capture->to;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct sigmf sigmf;
    static struct byte_stream stream;
    const char *file = fuzz_file(data, size);
    if (!*paths[0])
        make_folder(file);
    sigmf = (struct sigmf){0};
    if (!setjmp(refused)) {
        sigmf_open(&sigmf, &stream, paths[size > 0 && data[0] == '{' ? 2 : 0]);
        check_captures(&sigmf, stream.size);
    }
    byte_stream_close(&stream);
    sigmf_free(&sigmf);
    return 0;
}
