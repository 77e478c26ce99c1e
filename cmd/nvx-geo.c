/* Puts the positions in messages on the chart. */
#include "cli/output.h"
#include "cli/pipe_ack_reader.h"
#include "cli/records.h"
#include "config/own_position.h"
#include "config/state_options.h"
#include "geo/position.h"
#include "render/chart.h"

#include <getopt.h>
#include <math.h>

/* All but the first are also the keys of the options that choose them. */
enum form { GEOJSON, LINES, GPX, RECORDS };
enum { WITHIN = RECORDS + 1 };

struct run {
    enum form form;
    double within_nm; /* INFINITY to keep all */
    struct state *state;
    struct buffer tracks;
    bool any_feature, noted_no_position;
};

static struct own_position ship_of(struct run *run)
{
    struct own_position ship = own_position_now(run->state);
    if (!position_is_valid(ship.position) && isfinite(run->within_nm) && !run->noted_no_position) {
        cli_note("the state has no position of the last 12 hours, so every message is kept");
        run->noted_no_position = true;
    }
    return ship;
}

static void write_features(struct run *run, const struct message *message,
                           const struct shapes *shapes)
{
    json_t *features = cli_allocated(chart_features(message, shapes));
    for (size_t i = 0; i < json_array_size(features); i++, run->any_feature = true) {
        if (run->any_feature && run->form == GEOJSON)
            output_printf(",");
        records_write(json_array_get(features, i));
    }
    json_decref(features);
}

static void write_gpx(struct run *run, const struct message *message, const struct shapes *shapes)
{
    struct buffer waypoints = {0};
    chart_gpx(message, shapes, &waypoints, &run->tracks);
    output_buffer(&waypoints);
    if (shapes->incomplete && shapes_count(shapes) == 0)
        cli_note("%s is left out: none of its positions can be read", message->id);
}

static void take_message(struct run *run, struct message *message)
{
    struct shapes shapes;
    if (!shapes_read(&shapes, message->text, message->whole))
        cli_fail("out of memory");
    struct own_position ship = ship_of(run);
    bool kept = chart_measure(message, &shapes, &ship, run->within_nm);
    if (kept && run->form == RECORDS) {
        if (shapes.incomplete)
            json_object_set_new(message->record, "incomplete", json_true());
        records_write(message->record);
    } else if (kept) {
        chart_shorten(message, &shapes);
        (run->form == GPX ? write_gpx : write_features)(run, message, &shapes);
    }
    shapes_free(&shapes);
}

static void convert(struct run *run, struct ack_reader *reader)
{
    if (run->form == GEOJSON)
        output_printf("{\"type\":\"FeatureCollection\",\"features\":[\n");
    if (run->form == GPX)
        output_printf("%s", CHART_GPX_HEAD);
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(reader, &message)); json_decref(record)) {
        if (message.record)
            take_message(run, &message);
        else if (run->form == RECORDS)
            records_write(record);
    }
    if (run->form == GEOJSON)
        output_printf("]}\n");
    if (run->form == GPX) {
        buffer_add_text(&run->tracks, CHART_GPX_FOOT);
        output_buffer(&run->tracks);
    }
}

static const struct cli_program program = {
    "nvx-geo",
    "[OPTION...] [FILE...]",
    "Converts the positions in messages to GeoJSON or GPX.",
    (const struct cli_option[]){
        {GPX, "gpx", NULL, "write GPX, for OpenCPN"},
        {LINES, "lines", NULL, "write one GeoJSON feature on each line, for live input"},
        {RECORDS, "records", NULL, "pass the records on, with their distance from the ship"},
        {WITHIN, "within", "MILES", "drop messages that are certainly farther from the ship"},
        POSITION_OPTIONS,
        STATE_OPTIONS("take the ship's position from this folder"),
        {0},
    },
};

int main(int argc, char **argv)
{
    struct run run = {.form = GEOJSON, .within_nm = INFINITY};
    struct state_options sources = STATE_OPTIONS_NONE;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (state_options_take(&sources, key))
            continue;
        if (key == WITHIN)
            run.within_nm = cli_real(0, 10800);
        else if (run.form != GEOJSON && (int)run.form != key)
            cli_usage("give only one of --gpx, --lines and --records");
        else
            run.form = key;
    }
    if ((isfinite(run.within_nm) || run.form == RECORDS) &&
        !position_is_valid(sources.given.position) && !sources.given.navarea &&
        !state_options_name_folder(&sources))
        cli_usage("--within and --records need the ship's --position, or a --state that has it");
    run.state = state_resolve(&sources, STATE_IF_NAMED);
    struct ack_reader reader;
    ack_reader_open(&reader, argc - optind, argv + optind);
    reader.forwards = run.form == RECORDS;
    output_start_buffering();
    convert(&run, &reader);
    ack_reader_close(&reader);
    state_close(run.state);
    return cli_status();
}
