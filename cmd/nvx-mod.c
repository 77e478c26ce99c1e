/* Text to a test signal. */
#include "base/utc.h"
#include "base/utf8.h"
#include "code/chinese_send.h"
#include "code/modeb_send.h"
#include "hf/call.h"
#include "host/audio.h"
#include "host/cli.h"
#include "host/input.h"
#include "host/transmit.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MOST_BITS = 70000000 }; /* eight days on air */

static const struct cli_program program = {
    "nvx-mod",
    "[OPTION...] [FILE...]",
    "Sends text as a NAVTEX (mode B) signal, or DSC calls, in a WAV file.",
    (const struct cli_option[]){
        {'o', "output", "FILE", "write here, not to standard output"},
        {'r', "rate", "HZ", "sample rate (8000)"},
        {'c', "centre", "HZ", "midpoint of the tones (1000; with --iq, 0)"},
        {'q', "iq", NULL, "write I and Q, not audio"},
        {'e', "ebn0", "DB", "add noise, for this signal-to-noise ratio in 100 Hz"},
        {'s', "seed", "N", "choose the noise (1)"},
        {'l', "lead", "SECONDS", "time without a signal at the start (0)"},
        {'t', "tail", "SECONDS", "the same at the end (0)"},
        {'i', "invert", NULL, "swap the tones, as a radio set to LSB does"},
        {'b', "baud", "RATE", "signalling rate (100)"},
        {'h', "shift", "HZ", "distance between the tones (170)"},
        {'p', "rephase", NULL, "send phasing inside the text too"},
        {'y', "cyrillic", NULL, "send Russian letters, by the third shift"},
        {'z', "chinese", NULL, "send Chinese, in the three-letter code"},
        {'d', "dsc", NULL, "each line is a digital selective call"},
        {'n', "dots", "N", "the dot pattern before each call (200)"},
        {'g', "gap", "SECONDS", "time without a signal between calls (2)"},
        {0},
    },
};

struct options {
    struct modulator_settings signal;
    struct modeb_sender sender;
    const char *output;
    double lead_s, tail_s, gap_s;
    bool invert, chinese, dsc;
    int dots;
    struct buffer keys; /* of the calls */
};

static void take_option(struct options *options, int key)
{
    switch (key) {
    case 'o':
        options->output = cli_text();
        break;
    case 'r':
        options->signal.rate = (double)cli_integer(AUDIO_LOWEST_RATE, AUDIO_HIGHEST_RATE);
        break;
    case 'c':
        options->signal.centre_hz = cli_real(-AUDIO_HIGHEST_RATE, AUDIO_HIGHEST_RATE);
        break;
    case 'q':
        options->signal.iq = true;
        break;
    case 'e':
        options->signal.ebn0_db = cli_real(-100, 200);
        break;
    case 's':
        options->signal.seed = (uint64_t)cli_integer(0, LLONG_MAX);
        break;
    case 'l':
        options->lead_s = cli_real(0, 7 * DAY);
        break;
    case 't':
        options->tail_s = cli_real(0, 7 * DAY);
        break;
    case 'i':
        options->invert = true;
        break;
    case 'b':
        options->signal.baud = cli_real(10, 300);
        break;
    case 'h':
        options->signal.shift_hz = cli_real(10, 1000);
        break;
    case 'y':
        options->sender.cyrillic = true;
        break;
    case 'z':
        options->chinese = true;
        break;
    case 'd':
        options->dsc = true;
        break;
    case 'n':
        options->dots = (int)cli_integer(0, 10000);
        break;
    case 'g':
        options->gap_s = cli_real(0, HOUR);
        break;
    default:
        options->sender.rephase = true;
    }
}

static void settle_tones(struct modulator_settings *signal, bool invert)
{
    if (isnan(signal->centre_hz))
        signal->centre_hz = signal->iq ? 0 : 1000;
    double low = signal->centre_hz - signal->shift_hz / 2, high = low + signal->shift_hz;
    double top = signal->rate / 2, bottom = signal->iq ? -top : 0;
    if (low <= bottom || high >= top)
        cli_usage("tones at %.10g and %.10g Hz do not fit: this --rate holds %.10g to %.10g Hz",
                  low, high, bottom, top);
    if (invert)
        signal->shift_hz = -signal->shift_hz;
}

static void send_text(struct options *options, const struct input *input, const struct line *line)
{
    struct buffer coded = {0};
    uint32_t left_out;
    if (options->chinese) {
        left_out = chinese_send_line(line->text, line->length, &coded);
        if (coded.failed)
            cli_fail("iconv cannot convert to GB 2312");
        uint32_t in_plain = modeb_send_line(&options->sender, buffer_text(&coded), coded.length);
        left_out = left_out ? left_out : in_plain;
    } else {
        left_out = modeb_send_line(&options->sender, line->text, line->length);
    }
    buffer_free(&coded);
    char shown[UTF8_MAX + 1] = "";
    utf8_encode(left_out, shown);
    if (left_out)
        input_error(input, "left out '%s' (U+%04X), which the alphabet lacks", shown, left_out);
}

static void send_call(struct options *options, const struct input *input, const struct line *line)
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
    long gap = options->keys.length > 0 ? lround(options->gap_s * options->signal.baud) : 0;
    while (gap-- > 0)
        buffer_add(&options->keys, &(uint8_t){MODULATOR_OFF}, 1);
    dsc_send(&call, options->dots, &options->keys);
}

static void send_input(struct options *options, int count, char **paths)
{
    struct input *input = input_open(count, paths);
    for (struct line line; input_line(input, &line);) {
        (options->dsc ? send_call : send_text)(options, input, &line);
        if (options->sender.slots.length * CCIR_BITS + options->keys.length > MOST_BITS)
            cli_fail("the text is too long: it would be on air for more than eight days");
    }
    input_close(input);
    modeb_send_end(&options->sender);
    if (options->sender.slots.failed || options->keys.failed)
        cli_fail("out of memory");
}

static bool transmit(int fd, const struct options *options)
{
    if (options->dsc)
        return transmit_keys(fd, &options->signal, &options->keys, options->lead_s,
                             options->tail_s);
    return transmit_wav(fd, &options->signal, &options->sender.slots, options->lead_s,
                        options->tail_s);
}

static void write_signal(const struct options *options)
{
    bool to_file = strcmp(options->output, "-") != 0;
    int fd = to_file ? open(options->output, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY, 0666)
                     : STDOUT_FILENO;
    bool written = fd >= 0 && transmit(fd, options) && (!to_file || close(fd) == 0);
    if (!written && errno != EPIPE)
        cli_error("%s: %s", to_file ? options->output : "standard output", strerror(errno));
}

int main(int argc, char **argv)
{
    struct options options = {
        .signal = {.rate = 8000,
                   .baud = 100,
                   .centre_hz = NAN,
                   .shift_hz = 170,
                   .ebn0_db = INFINITY,
                   .seed = 1},
        .output = "-",
        .gap_s = 2,
        .dots = 200,
    };
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        take_option(&options, key);
    if (options.sender.cyrillic + options.chinese + options.dsc > 1)
        cli_usage("choose one of --cyrillic, --chinese and --dsc");
    settle_tones(&options.signal, options.invert);
    if (strcmp(options.output, "-") == 0 && isatty(STDOUT_FILENO))
        cli_usage("standard output is a terminal; use --output FILE, or a pipe");

    send_input(&options, argc - optind, argv + optind);
    if (options.sender.slots.length + options.keys.length > 0 ||
        options.lead_s + options.tail_s > 0)
        write_signal(&options);
    else
        cli_error("no %s to send", options.dsc ? "call" : "text");
    buffer_free(&options.sender.slots);
    buffer_free(&options.keys);
    return cli_status();
}
