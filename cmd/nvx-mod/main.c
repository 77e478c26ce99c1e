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
    OPT_OUTPUT = 1,
    OPT_RATE,
    OPT_CENTRE,
    OPT_IQ,
    OPT_EBN0,
    OPT_SEED,
    OPT_LEAD,
    OPT_TAIL,
    OPT_INVERT,
    OPT_BAUD,
    OPT_SHIFT,
    OPT_REPHASE,
    OPT_SCRIPT,
    OPT_CYRILLIC,
    OPT_CHINESE,
    OPT_DSC,
    OPT_DOTS,
    OPT_GAP,
};

static const struct cli_program program = {
    "nvx-mod",
    "[OPTION...] [FILE...]",
    "Makes a NAVTEX (SITOR-B) or DSC test signal from text, as a WAV file.",
    (const struct cli_option[]){
        {OPT_OUTPUT, "output", "FILE", "write to this file instead of standard output"},
        {OPT_RATE, "rate", "HZ", "sample rate (8000)"},
        {OPT_CENTRE, "centre", "HZ", "centre frequency (1000; with --iq, 0)"},
        {OPT_IQ, "iq", NULL, "write I and Q, not audio"},
        {OPT_EBN0, "ebn0", "DB", "add noise, for this signal-to-noise ratio in 100 Hz"},
        {OPT_SEED, "seed", "N", "seed of the random noise (1)"},
        {OPT_LEAD, "lead", "SECONDS", "time without a signal at the start (0)"},
        {OPT_TAIL, "tail", "SECONDS", "time without a signal at the end (0)"},
        {OPT_INVERT, "invert", NULL, "swap the tones, as a radio set to LSB does"},
        {OPT_BAUD, "baud", "RATE", "bit rate (100)"},
        {OPT_SHIFT, "shift", "HZ", "distance between the tones (170)"},
        {OPT_REPHASE, "rephase", NULL, "send phasing inside the text too"},
        {OPT_SCRIPT, "script", "NAME", "latin, cyrillic or chinese (latin)"},
        {OPT_CYRILLIC, "cyrillic", NULL, "the same as --script cyrillic"},
        {OPT_CHINESE, "chinese", NULL, "the same as --script chinese"},
        {OPT_DSC, "dsc", NULL, "each line is a digital selective call"},
        {OPT_DOTS, "dots", "N", "bits of dot pattern before each call (200)"},
        {OPT_GAP, "gap", "SECONDS", "time without a signal between calls (2)"},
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
    case OPT_OUTPUT:
        options->output = cli_text();
        break;
    case OPT_RATE:
        options->signal.rate = (double)cli_integer(AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        break;
    case OPT_CENTRE:
        options->signal.centre_hz = cli_real(-AUDIO_MAX_RATE, AUDIO_MAX_RATE);
        break;
    case OPT_IQ:
        options->signal.iq = true;
        break;
    case OPT_EBN0:
        options->signal.ebn0_db = cli_real(-100, 200);
        break;
    case OPT_SEED:
        options->signal.seed = (uint64_t)cli_integer(0, LLONG_MAX);
        break;
    case OPT_LEAD:
        options->lead_s = cli_real(0, 7 * DAY);
        break;
    case OPT_TAIL:
        options->tail_s = cli_real(0, 7 * DAY);
        break;
    case OPT_BAUD:
        options->signal.baud = cli_real(10, 300);
        break;
    case OPT_SHIFT:
        options->signal.shift_hz = cli_real(10, 1000);
        break;
    case OPT_SCRIPT:
        choose_script(options, (enum script)cli_choice(script_names));
        break;
    case OPT_CYRILLIC:
    case OPT_CHINESE:
        choose_script(options, key == OPT_CYRILLIC ? SCRIPT_CYRILLIC : SCRIPT_CHINESE);
        break;
    case OPT_DSC:
        options->dsc = true;
        break;
    case OPT_DOTS:
        options->dots = (int)cli_integer(0, 10000);
        break;
    case OPT_GAP:
        options->gap_s = cli_real(0, HOUR);
        break;
    case OPT_REPHASE:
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
        invert |= key == OPT_INVERT;
    }
    if (options.dsc && options.script != SCRIPT_LATIN)
        cli_usage("a script is for text, and does not go with --dsc");
    cli_note_ignored(options.dsc ? "rephase" : "dots gap",
                     options.dsc ? "with --dsc" : "without --dsc");
    check_tones(&options.signal, invert);
    if (strcmp(options.output, "-") == 0 && isatty(STDOUT_FILENO))
        cli_usage("standard output is a terminal; use --output FILE, or a pipe");

    sending_run(&options, argc - optind, argv + optind);
    return cli_status();
}
