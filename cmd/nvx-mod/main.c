/* Text to a test signal. */
#include "audio/audio.h"
#include "base/utc.h"
#include "cli/options.h"
#include "send.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum {
    OPTION_OUTPUT = 1,
    OPTION_RATE,
    OPTION_CENTRE,
    OPTION_IQ,
    OPTION_EBN0,
    OPTION_SEED,
    OPTION_LEAD,
    OPTION_TAIL,
    OPTION_INVERT,
    OPTION_BAUD,
    OPTION_SHIFT,
    OPTION_REPHASE,
    OPTION_SCRIPT,
    OPTION_CYRILLIC,
    OPTION_CHINESE,
    OPTION_DSC,
    OPTION_DOTS,
    OPTION_GAP,
};

static const struct cli_program program = {
    "nvx-mod",
    "[OPTION...] [FILE...]",
    "Makes a NAVTEX (SITOR-B) or DSC test signal from text, as a WAV file.",
    (const struct cli_option[]){
        {OPTION_OUTPUT, "output", "FILE", "write to this file instead of standard output"},
        {OPTION_RATE, "rate", "HZ", "sample rate (8000)"},
        {OPTION_CENTRE, "centre", "HZ", "centre frequency (1000; with --iq, 0)"},
        {OPTION_IQ, "iq", NULL, "write I and Q, not audio"},
        {OPTION_EBN0, "ebn0", "DB", "add noise, for this signal-to-noise ratio in 100 Hz"},
        {OPTION_SEED, "seed", "N", "seed of the random noise (1)"},
        {OPTION_LEAD, "lead", "SECONDS", "time without a signal at the start (0)"},
        {OPTION_TAIL, "tail", "SECONDS", "time without a signal at the end (0)"},
        {OPTION_INVERT, "invert", NULL, "swap the tones, as a radio set to LSB does"},
        {OPTION_BAUD, "baud", "RATE", "bit rate (100)"},
        {OPTION_SHIFT, "shift", "HZ", "distance between the tones (170)"},
        {OPTION_REPHASE, "rephase", NULL, "send phasing inside the text too"},
        {OPTION_SCRIPT, "script", "NAME", "latin, cyrillic or chinese (latin)"},
        {OPTION_CYRILLIC, "cyrillic", NULL, "the same as --script cyrillic"},
        {OPTION_CHINESE, "chinese", NULL, "the same as --script chinese"},
        {OPTION_DSC, "dsc", NULL, "each line is a digital selective call"},
        {OPTION_DOTS, "dots", "N", "bits of dot pattern before each call (200)"},
        {OPTION_GAP, "gap", "SECONDS", "time without a signal between calls (2)"},
        {0},
    },
};

static void choose_script(struct send_options *options, enum script script)
{
    if (options->script != SCRIPT_LATIN && options->script != script)
        cli_usage("give only one script");
    options->script = script;
}

static void take_option(struct send_options *options, int key)
{
    switch (key) {
    case OPTION_OUTPUT:
        options->output = cli_text();
        break;
    case OPTION_RATE:
        options->signal.rate = (double)cli_integer(AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        break;
    case OPTION_CENTRE:
        options->signal.centre_hz = cli_real(-AUDIO_MAX_RATE, AUDIO_MAX_RATE);
        break;
    case OPTION_IQ:
        options->signal.iq = true;
        break;
    case OPTION_EBN0:
        options->signal.ebn0_db = cli_real(-100, 200);
        break;
    case OPTION_SEED:
        options->signal.seed = (uint64_t)cli_integer(0, LLONG_MAX);
        break;
    case OPTION_LEAD:
        options->lead_s = cli_real(0, 7 * DAY);
        break;
    case OPTION_TAIL:
        options->tail_s = cli_real(0, 7 * DAY);
        break;
    case OPTION_BAUD:
        options->signal.baud = cli_real(10, 300);
        break;
    case OPTION_SHIFT:
        options->signal.shift_hz = cli_real(10, 1000);
        break;
    case OPTION_SCRIPT:
        choose_script(options, (enum script)cli_choice(script_names));
        break;
    case OPTION_CYRILLIC:
    case OPTION_CHINESE:
        choose_script(options, key == OPTION_CYRILLIC ? SCRIPT_CYRILLIC : SCRIPT_CHINESE);
        break;
    case OPTION_DSC:
        options->dsc = true;
        break;
    case OPTION_DOTS:
        options->dots = (int)cli_integer(0, 10000);
        break;
    case OPTION_GAP:
        options->gap_s = cli_real(0, HOUR);
        break;
    case OPTION_REPHASE:
        options->rephase = true;
        break;
    default:
        break;
    }
}

static void check_tones(struct modulator_settings *signal, bool invert)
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
    struct send_options options = {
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
        invert |= key == OPTION_INVERT;
    }
    if (options.dsc && options.script != SCRIPT_LATIN)
        cli_usage("a script is for text, and does not go with --dsc");
    cli_note_ignored(options.dsc ? "rephase" : "dots gap",
                     options.dsc ? "with --dsc" : "without --dsc");
    check_tones(&options.signal, invert);
    if (strcmp(options.output, "-") == 0 && isatty(STDOUT_FILENO))
        cli_usage("standard output is a terminal; use --output FILE, or a pipe");

    send_run(&options, argc - optind, argv + optind);
    return cli_status();
}
