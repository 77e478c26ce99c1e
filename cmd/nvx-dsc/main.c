/* Bits to digital selective calls. */
#include "cli/options.h"
#include "loop.h"

#include <getopt.h>
#include <math.h>

static const struct cli_program program = {
    "nvx-dsc",
    "[OPTION...] [FILE...]",
    "Finds the MF/HF digital selective calls in the bits from nvx-demod.",
    (const struct cli_option[]){
        {'t', "text", NULL, "write a line of words for each call, not a record"},
        {'p', "pass", NULL, "pass the bits and status on too, for nvx-fec"},
        {'k', "khz", "KHZ", "the channel, whatever the input says"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct dsc_options options = {.khz = NAN};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'k')
            options.khz = cli_khz();
        options.text |= key == 't';
        options.pass |= key == 'p';
    }
    if (options.text && options.pass)
        cli_usage("--text does not go with --pass, which feeds another program");
    struct input *input = input_open(argc - optind, argv + optind);
    dsc_run(input, options);
    input_close(input);
    return cli_status();
}
