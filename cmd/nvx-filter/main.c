/* Chooses stations and subjects, and drops repeats and unreadable messages. */
#include "cli/common_options.h"
#include "cli/output.h"
#include "cli/records.h"
#include "config/config_overrides.h"
#include "config/own_position.h"
#include "config/senders.h"
#include "config/state_options.h"
#include "db/ship.h"
#include "filter.h"
#include "show.h"
#include "station_table.h"

#include <getopt.h>

enum {
    PORT = 1,
    STATIONS,
    SUBJECTS,
    KHZ,
    SAVE,
    RESET,
    SHOW,
    WHY,
    MEMORY,
    SAR_OF,
    ALL_SAR,
    RANGE,
    LIST,
    NOW,
    SENDERS
};

static const struct cli_program program = {
    "nvx-filter",
    "[OPTION...] [FILE...]",
    "Passes the messages that are chosen, readable and not repeats.",
    (const struct cli_option[]){
        {STATIONS, "stations", "LETTERS", "choose these stations (A-Z)"},
        {RANGE, "range", "MILES", "or choose those within this many nautical miles"},
        {SUBJECTS, "subjects", "LETTERS", "choose these subjects (ABCDEFHJKLVZ)"},
        {KHZ, "khz", "KHZ", "apply the choice to this frequency only"},
        {PORT, "port", "PORT", "the output that is fed: store, printer or ins (store)"},
        POSITION_OPTIONS,
        {WHY, "why", NULL, "say why each message is dropped"},
        STATE_OPTIONS("use the saved choices, and remember repeats, in this folder"),
        {SAVE, "save", NULL, "save the choice, and read nothing"},
        {RESET, "reset", NULL, "remove the saved choice, and read nothing"},
        {SHOW, "show", NULL, "list the settings in force and their sources, and read nothing"},
        {LIST, "list", NULL, "list the stations in range and their next slots"},
        {NOW, "now", "TIME", "use this as the present time, for --list"},
        {SENDERS, "senders", NULL, "drop nothing, but add the sender to each message"},
        {MEMORY, "memory", "NAME", "remember repeats under this name, or 'none'"},
        {SAR_OF, "sar-of", "PORT...", "also pass the SAR messages that this port chooses"},
        {ALL_SAR, "all-sar", NULL, "pass the SAR messages of every station"},
        {0},
    },
};

struct options {
    struct state_options state;
    struct filter_options filter;
    double now;
    bool save, reset, show, list, senders;
};

static uint32_t subjects_option(void)
{
    char kept[LETTERS_SIZE];
    uint32_t subjects = letters_option("subjects");
    if (SUBJECTS_MANDATORY & ~subjects)
        cli_note("subjects A, B, D and L cannot be excluded: keeping %s too",
                 mask_format_letters(SUBJECTS_MANDATORY & ~subjects, kept));
    return subjects;
}

static void read_option(int key, struct options *options)
{
    struct filter_options *filter = &options->filter;
    if (key == PORT)
        filter->port = (enum mask_port)cli_choice(masks_port_names);
    else if (key == STATIONS)
        filter->choice.mask.stations = letters_option("stations");
    else if (key == SUBJECTS)
        filter->choice.mask.subjects = subjects_option();
    else if (key == KHZ)
        filter->choice.khz = cli_khz();
    else if (key == RANGE)
        filter->choice.range_nm = cli_real(1, 10800);
    else if (key == MEMORY)
        filter->memory = cli_text();
    else if (key == SAR_OF)
        filter->sar_of[cli_choice(masks_port_names)] = true;
    else if (key == NOW)
        options->now = cli_time();
    else
        state_options_take(&options->state, key);
    filter->all_sar |= key == ALL_SAR;
    filter->explain |= key == WHY;
    options->save |= key == SAVE;
    options->reset |= key == RESET;
    options->show |= key == SHOW;
    options->list |= key == LIST;
    options->senders |= key == SENDERS;
}

static bool has_choice(void)
{
    return cli_given("stations subjects range");
}

static bool reads_nothing(const struct options *options)
{
    return options->save || options->reset || options->show || options->list;
}

static void note_ignored(const struct options *options)
{
    if (!options->list)
        cli_note_ignored("now", "without --list");
    if (options->senders)
        cli_note_ignored("khz port why memory sar-of all-sar", "with --senders");
    else if (reads_nothing(options))
        cli_note_ignored("why memory sar-of all-sar", "because no message is read");
    else if (!has_choice())
        cli_note_ignored("khz",
                         "without --stations, --range or --subjects: every frequency passes");
    if (reads_nothing(options) && !options->save && !options->show)
        cli_note_ignored(options->list ? "stations subjects"
                                       : "stations subjects range position navarea",
                         "without --save or --show");
}

static struct options read_options(int argc, char **argv)
{
    struct options options = {
        .state = STATE_OPTIONS_NONE, .filter.choice = CHOICE_REQUEST_NONE, .now = NAN};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        read_option(key, &options);
    if (options.save && !has_choice() && !cli_given("position navarea"))
        cli_usage("--save needs --stations or --subjects, or --range, --position or --navarea");
    if (reads_nothing(&options) && optind < argc)
        cli_usage("--save, --reset, --show and --list read no files");
    if (options.senders && (has_choice() || reads_nothing(&options)))
        cli_usage("--senders only adds names: give the other options to another nvx-filter");
    if (options.filter.choice.mask.stations == 0)
        cli_note("no station is chosen, so no warning will pass");
    note_ignored(&options);
    return options;
}

static void note_if_overridden(struct state *state, enum mask_port port,
                               const struct choice_request *saved)
{
    struct choices choices = choices_in_force(state, port, saved->khz, NULL);
    if ((choice_request_has_stations(saved) && choices.stations_source == CHOICE_CONFIG) ||
        (saved->mask.subjects != MASKS_UNCHANGED && choices.subjects_source == CHOICE_CONFIG))
        cli_note("the choice is saved, but %s overrides it", config_overrides_source(state));
    double khz[MASKS_MAX_FREQUENCIES];
    size_t count = saved->khz == MASKS_ANY_KHZ ? masks_frequencies(state, port, khz) : 0;
    for (size_t i = 0; i < count; i++)
        cli_note("%.10g kHz has a choice of its own, which comes first", khz[i]);
}

static void save_choice(struct state *state, enum mask_port port, struct choice_request choice)
{
    bool has_stations = choice_request_has_stations(&choice);
    if (has_stations && choice.mask.stations == MASKS_UNCHANGED)
        choice.mask.stations = LETTERS_ALL;
    if (masks_set(state, port, choice.khz, choice.mask) &&
        (!has_stations || ranges_set(state, port, choice.khz, choice.range_nm)))
        note_if_overridden(state, port, &choice);
}

/* What was given is then a saved value, so that --show lists what other programs will use. */
static void save(struct options *options, struct state *state)
{
    struct choice_request *choice = &options->filter.choice;
    state_sources(state)->given = OWN_POSITION_UNKNOWN;
    if (cli_given("position"))
        own_position_save(state, options->state.given);
    if (cli_given("navarea"))
        own_navarea_save(state, options->state.given.navarea);
    if (cli_given("position navarea") && position_is_valid(own_position_fixed(state).position))
        cli_note("the position is saved, but %s overrides it", config_overrides_source(state));
    if (has_choice())
        save_choice(state, options->filter.port, *choice);
    if (!state_options_name_folder(&options->state))
        cli_note("to use this choice, run nvx-filter with --state %s", state_folder(state));
    choice->mask = CHOICE_REQUEST_NONE.mask;
    choice->range_nm = 0;
}

static void show(const struct filter_options *filter, struct state *state)
{
    bool one_port = cli_given("port save reset") || has_choice();
    if (!state_ready(state))
        return;
    for (enum mask_port port = 0; port < MASK_PORTS; port++)
        if (!one_port || port == filter->port)
            show_port(state, port, &filter->choice);
    show_common(state);
}

static void manage(struct options *options, struct state *state)
{
    const struct filter_options *filter = &options->filter;
    double khz = filter->choice.khz, range_nm = filter->choice.range_nm;
    if (options->reset && ranges_reset(state, filter->port, khz))
        masks_reset(state, filter->port, khz);
    if (options->save)
        save(options, state);
    if (options->show)
        show(filter, state);
    if (options->list)
        station_table_write(state, khz, range_nm > 0 ? range_nm : STATION_TABLE_DEFAULT_NM,
                            isnan(options->now) ? ship_best_utc(state) : options->now);
}

static void name_senders(int count, char **paths, struct state *state)
{
    struct ack_reader reader;
    ack_reader_open(&reader, count, paths);
    reader.forwards = true;
    output_start_buffering();
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(&reader, &message));
         json_decref(record)) {
        if (message.record)
            senders_set_field(state, &message, record);
        records_write(record);
    }
    ack_reader_close(&reader);
}

static void filter(int count, char **paths, const struct filter_options *options,
                   struct state *state)
{
    if (options->choice.range_nm > 0 && !position_is_valid(own_position_now(state).position))
        cli_note("until a position is known, --range excludes no station");
    struct ack_reader ack_reader;
    ack_reader_open(&ack_reader, count, paths);
    output_start_buffering();
    filter_run(&ack_reader, state, options);
    ack_reader_close(&ack_reader);
}

int main(int argc, char **argv)
{
    struct options options = read_options(argc, argv);
    struct state *state = state_resolve(&options.state, options.save              ? STATE_ALWAYS
                                                        : reads_nothing(&options) ? STATE_IF_PRESENT
                                                                                  : STATE_IF_NAMED);
    if (reads_nothing(&options))
        manage(&options, state);
    else if (options.senders)
        name_senders(argc - optind, argv + optind, state);
    else
        filter(argc - optind, argv + optind, &options.filter, state);
    state_close(state);
    return cli_status();
}
