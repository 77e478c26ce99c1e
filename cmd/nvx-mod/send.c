#include "send.h"

#include "base/utf8.h"
#include "charset/chinese_send.h"
#include "cli/error.h"
#include "cli/input.h"
#include "dsc/call.h"
#include "sitor/encoder.h"
#include "transmit.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MAX_BITS = 70000000 }; /* eight days on air */

struct job {
    const struct send_options *options;
    struct sitor_encoder encoder;
    struct buffer keys; /* as transmit takes them */
};

static void send_text(struct job *job, const struct input *input, const struct line *line)
{
    struct buffer coded = {0};
    uint32_t left_out;
    if (job->options->script == SCRIPT_CHINESE) {
        left_out = chinese_send_line(line->text, line->length, &coded);
        if (coded.failed)
            cli_fail("iconv cannot convert to GB 2312");
        uint32_t in_plain = sitor_encode_line(&job->encoder, buffer_text(&coded), coded.length);
        left_out = left_out ? left_out : in_plain;
    } else {
        left_out = sitor_encode_line(&job->encoder, line->text, line->length);
    }
    buffer_free(&coded);
    char shown[UTF8_MAX + 1] = "";
    utf8_encode(left_out, shown);
    if (left_out)
        input_error(input, "left out '%s' (U+%04X), which the alphabet lacks", shown, left_out);
}

static void send_call(struct job *job, const struct input *input, const struct line *line)
{
    _Static_assert(MODULATOR_LOW == 0 && MODULATOR_HIGH == 1, "dsc_send's tones serve as keys");
    struct dsc_call call;
    char error[RECORD_ERROR_SIZE];
    if (!line->text[strspn(line->text, " \t")])
        return;
    if (!call_parse(line->text, &call, error)) {
        input_error(input, "%s", error);
        return;
    }
    long gap = job->keys.length > 0 ? lround(job->options->gap_s * job->options->signal.baud) : 0;
    while (gap-- > 0)
        buffer_add(&job->keys, &(uint8_t){MODULATOR_OFF}, 1);
    dsc_encode(&call, job->options->dots, &job->keys);
}

static void add_slots(struct buffer *keys, const struct buffer *slots)
{
    for (size_t bit = 0; bit < slots->length * CCIR_BITS; bit++) {
        bool high = slots->bytes[bit / CCIR_BITS] >> bit % CCIR_BITS & 1;
        buffer_add(keys, &(uint8_t){high ? MODULATOR_HIGH : MODULATOR_LOW}, 1);
    }
}

static void send_input(struct job *job, int count, char **paths)
{
    struct input *input = input_open(count, paths);
    for (struct line line; input_line(input, &line);) {
        (job->options->dsc ? send_call : send_text)(job, input, &line);
        if (job->encoder.slots.length * CCIR_BITS + job->keys.length > MAX_BITS)
            cli_fail("the text is too long: it would be on air for more than eight days");
    }
    input_close(input);
    sitor_encode_end(&job->encoder);
    add_slots(&job->keys, &job->encoder.slots);
    if (job->encoder.slots.failed || job->keys.failed)
        cli_fail("out of memory");
}

static void write_signal(const struct send_options *options, const struct buffer *keys)
{
    bool to_file = strcmp(options->output, "-") != 0;
    int fd = to_file ? open(options->output, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY, 0666)
                     : STDOUT_FILENO;
    bool written = fd >= 0 &&
                   transmit(fd, &options->signal, keys, options->lead_s, options->tail_s) &&
                   (!to_file || close(fd) == 0);
    if (!written && errno != EPIPE)
        cli_error("%s: %s", to_file ? options->output : "standard output", strerror(errno));
}

void send_run(const struct send_options *options, int count, char **paths)
{
    struct job job = {options,
                      {.cyrillic = options->script == SCRIPT_CYRILLIC, .rephase = options->rephase},
                      {0}};
    send_input(&job, count, paths);
    if (job.keys.length > 0 || options->lead_s + options->tail_s > 0)
        write_signal(options, &job.keys);
    else
        cli_error("no %s to send", options->dsc ? "call" : "text");
    buffer_free(&job.encoder.slots);
    buffer_free(&job.keys);
}
