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
    const struct sending_options *options;
    struct sitor_encoder sender; /* of text */
    struct buffer keys;          /* of calls */
};

static void send_text(struct job *job, const struct input *input, const struct line *line)
{
    struct buffer coded = {0};
    uint32_t left_out;
    if (job->options->script == SCRIPT_CHINESE) {
        left_out = chinese_send_line(line->text, line->length, &coded);
        if (coded.failed)
            cli_fail("iconv cannot convert to GB 2312");
        uint32_t in_plain = sitor_encode_line(&job->sender, buffer_text(&coded), coded.length);
        left_out = left_out ? left_out : in_plain;
    } else {
        left_out = sitor_encode_line(&job->sender, line->text, line->length);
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

static void send_input(struct job *job, int count, char **paths)
{
    struct input *input = input_open(count, paths);
    for (struct line line; input_line(input, &line);) {
        (job->options->dsc ? send_call : send_text)(job, input, &line);
        if (job->sender.slots.length * CCIR_BITS + job->keys.length > MAX_BITS)
            cli_fail("the text is too long: it would be on air for more than eight days");
    }
    input_close(input);
    sitor_encode_end(&job->sender);
    if (job->sender.slots.failed || job->keys.failed)
        cli_fail("out of memory");
}

static bool transmit(int fd, const struct job *job)
{
    if (job->options->dsc)
        return transmit_keys(fd, &job->options->signal, &job->keys, job->options->lead_s,
                             job->options->tail_s);
    return transmit_wav(fd, &job->options->signal, &job->sender.slots, job->options->lead_s,
                        job->options->tail_s);
}

static void write_signal(const struct job *job)
{
    bool to_file = strcmp(job->options->output, "-") != 0;
    int fd = to_file ? open(job->options->output, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY, 0666)
                     : STDOUT_FILENO;
    bool written = fd >= 0 && transmit(fd, job) && (!to_file || close(fd) == 0);
    if (!written && errno != EPIPE)
        cli_error("%s: %s", to_file ? job->options->output : "standard output", strerror(errno));
}

void sending_run(const struct sending_options *options, int count, char **paths)
{
    struct job job = {options,
                      {.cyrillic = options->script == SCRIPT_CYRILLIC, .rephase = options->rephase},
                      {0}};
    send_input(&job, count, paths);
    if (job.sender.slots.length + job.keys.length > 0 || options->lead_s + options->tail_s > 0)
        write_signal(&job);
    else
        cli_error("no %s to send", options->dsc ? "call" : "text");
    buffer_free(&job.sender.slots);
    buffer_free(&job.keys);
}
