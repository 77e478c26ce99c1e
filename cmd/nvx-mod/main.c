/* Text to a test signal. */
#include "audio/audio.h"
#include "base/utc.h"
#include "cli/options.h"
#include "send.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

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
        {'S', "script", "NAME", "latin, cyrillic or chinese (latin)"},
        {'y', "cyrillic", NULL, "the same as --script cyrillic"},
        {'z', "chinese", NULL, "the same as --script chinese"},
        {'d', "dsc", NULL, "each line is a digital selective call"},
        {'n', "dots", "N", "the dot pattern before each call (200)"},
        {'g', "gap", "SECONDS", "time without a signal between calls (2)"},
        {0},
    },
};

static void choose_script(struct sending_options *options, enum script script)
{
    if (options->script != SCRIPT_LATIN && options->script != script)
        cli_usage("give only one script");
    options->script = script;
}

static void take_option(struct sending_options *options, int key)
{
    switch (key) {
    case 'o':
        options->output = cli_text();
        break;
    case 'r':
        options->signal.rate = (double)cli_integer(AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        break;
    case 'c':
        options->signal.centre_hz = cli_real(-AUDIO_MAX_RATE, AUDIO_MAX_RATE);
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
    case 'b':
        options->signal.baud = cli_real(10, 300);
        break;
    case 'h':
        options->signal.shift_hz = cli_real(10, 1000);
        break;
    case 'S':
        choose_script(options, (enum script)cli_choice(script_names));
        break;
    case 'y':
    case 'z':
        choose_script(options, key == 'y' ? SCRIPT_CYRILLIC : SCRIPT_CHINESE);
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
    case 'p':
        options->rephase = true;
        break;
    default:
        break;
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

int main(int argc, char **argv)
{
    struct sending_options options = {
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
    bool invert = false;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        take_option(&options, key);
        invert |= key == 'i';
    }
    if (options.dsc && options.script != SCRIPT_LATIN)
        cli_usage("a script is for text, and does not go with --dsc");
    settle_tones(&options.signal, invert);
    if (strcmp(options.output, "-") == 0 && isatty(STDOUT_FILENO))
        cli_usage("standard output is a terminal; use --output FILE, or a pipe");

    sending_run(&options, argc - optind, argv + optind);
    return cli_status();
}
