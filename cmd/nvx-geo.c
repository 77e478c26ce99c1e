/* Puts the positions in messages on the chart. */
#include "host/cli.h"
#include "host/position_option.h"
#include "service/charting.h"

#include <getopt.h>
#include <math.h>

enum {
    LINES = CHARTING_LINES,
    GPX = CHARTING_GPX,
    RECORDS = CHARTING_RECORDS,
    POSITION,
    STATE,
    WITHIN
};

static const struct cli_program program = {
    "nvx-geo",
    "[OPTION...] [FILE...]",
    "Puts the positions in messages on the chart, as GeoJSON or GPX.",
    (const struct cli_option[]){
        {GPX, "gpx", NULL, "write GPX, for OpenCPN"},
        {LINES, "lines", NULL, "write a GeoJSON feature to a line, for input that never ends"},
        {RECORDS, "records", NULL, "pass the records on, with their distance from the ship"},
        {POSITION, "position", "POSITION", "the ship's, such as " POSITION_EXAMPLES},
        {STATE, "state", "DIR", "take the ship's position from this folder"},
        {WITHIN, "within", "MILES", "leave out what is surely farther from the ship"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct charting options = {CHARTING_GEOJSON, {NAN, NAN}, INFINITY};
    const char *folder = NULL;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == POSITION)
            options.position = position_option();
        else if (key == STATE)
            folder = cli_text();
        else if (key == WITHIN)
            options.within_nm = cli_real(0, 10800);
        else if (options.form != CHARTING_GEOJSON && (int)options.form != key)
            cli_usage("give only one of --gpx, --lines and --records");
        else
            options.form = key;
    }
    if ((isfinite(options.within_nm) || options.form == CHARTING_RECORDS) &&
        !position_is_valid(options.position) && !state_is_named(folder))
        cli_usage("--within and --records need the ship's --position, or a --state that has it");
    struct state *state = state_open_if_named(folder);
    struct input *input = input_open(argc - optind, argv + optind);
    charting_run(input, state, &options);
    input_close(input);
    state_close(state);
    return cli_status();
}
