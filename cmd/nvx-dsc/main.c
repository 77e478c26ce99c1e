/* Bits to digital selective calls. */
#include "cli/options.h"
#include "loop.h"

#include <getopt.h>
#include <math.h>

enum { TEXT_ONLY = 1, PASS, KHZ };

static const struct cli_program program = {
    "nvx-dsc",
    "[OPTION...] [FILE...]",
    "Decodes the MF/HF digital selective calls (DSC) in the bits from nvx-demod.",
    (const struct cli_option[]){
        {TEXT_ONLY, "text", NULL, "describe each call in one line, instead of a record"},
        {PASS, "pass", NULL, "also pass on the bits and the status, for nvx-fec"},
        {KHZ, "khz", "KHZ", "label the calls with this channel"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct dsc_options options = {.khz = NAN};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == KHZ)
            options.khz = cli_khz();
        options.text |= key == TEXT_ONLY;
        options.pass |= key == PASS;
    }
    if (options.text && options.pass)
        cli_usage("--text cannot be used with --pass, which writes records for another program");
    struct input *input = input_open(argc - optind, argv + optind);
    dsc_run(input, options);
    input_close(input);
    return cli_status();
}
