#include "cli/clock.h"
#include "cli/common_options.h"
#include "cli/options.h"
#include "cli/records.h"
#include "config/config_overrides.h"
#include "db/ship.h"
#include "filter.h"
#include "station_table.h"

#include <getopt.h>

enum {
    STATE = 1,
    PORT,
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
    POSITION,
    NAVAREA,
    LIST,
    NOW,
    SENDERS
};

static const struct cli_program program = {
    "nvx-filter",
    "[OPTION...] [FILE...]",
    "Passes the messages that are chosen, readable and not repeats.",
    (const struct cli_option[]){
        {STATE, "state", "DIR", "keep choices and identities in this folder"},
        {PORT, "port", "PORT", "whose choices: store, printer or ins (store)"},
        {STATIONS, "stations", "LETTERS", "choose these stations (A-Z)"},
        {RANGE, "range", "MILES", "or choose those within so many nautical miles"},
        {SUBJECTS, "subjects", "LETTERS", "choose these subjects (ABCDEFHJKLVZ)"},
        {KHZ, "khz", "KHZ", "the choice is for this frequency only"},
        {SAVE, "save", NULL, "save the choice, and read nothing"},
        {RESET, "reset", NULL, "forget the saved choice, and read nothing"},
        {SHOW, "show", NULL, "list what is chosen and excluded, and read nothing"},
        {WHY, "why", NULL, "say why each message is dropped"},
        {MEMORY, "memory", "NAME", "remember repeats apart from the port, or 'none'"},
        {SAR_OF, "sar-of", "PORT", "also pass the SAR messages that this port chooses"},
        {ALL_SAR, "all-sar", NULL, "pass the SAR messages of every station"},
        {POSITION, "position", "POSITION", "where the receiver is (as the bridge says)"},
        {NAVAREA, "navarea", "AREA", "the same, roughly: I to XXI"},
        {LIST, "list", NULL, "list the stations in range and their next slots"},
        {NOW, "now", "TIME", "take this as the present time, for --list"},
        {SENDERS, "senders", NULL, "drop nothing, but add its sender to each message"},
        {0},
    },
};

struct options {
    const char *state;
    struct choices choices;
    struct own_position here;
    double now;
    bool port_given, position_given, navarea_given;
    bool save, reset, show, why, list, senders;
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
    struct choices *choices = &options->choices;
    if (key == STATE)
        options->state = cli_text();
    else if (key == PORT)
        choices->port = (enum mask_port)cli_choice(masks_port_names);
    else if (key == STATIONS)
        choices->mask.stations = letters_option("stations");
    else if (key == SUBJECTS)
        choices->mask.subjects = subjects_option();
    else if (key == KHZ)
        choices->khz = cli_khz();
    else if (key == MEMORY)
        choices->memory = cli_text();
    else if (key == SAR_OF)
        choices->sar_of[cli_choice(masks_port_names)] = true;
    else if (key == ALL_SAR)
        choices->all_sar = true;
    else if (key == RANGE)
        choices->range_nm = cli_real(1, 10800);
    else if (key == POSITION)
        options->here.position = own_position_option();
    else if (key == NAVAREA)
        options->here.navarea = own_navarea_option();
    else if (key == NOW)
        options->now = cli_time();
    options->port_given |= key == PORT;
    options->position_given |= key == POSITION;
    options->navarea_given |= key == NAVAREA;
    options->save |= key == SAVE;
    options->reset |= key == RESET;
    options->show |= key == SHOW;
    options->why |= key == WHY;
    options->list |= key == LIST;
    options->senders |= key == SENDERS;
}

static bool has_choice(const struct choices *choices)
{
    return choices->mask.stations != MASKS_UNCHANGED || choices->mask.subjects != MASKS_UNCHANGED ||
           choices->range_nm > 0;
}

static bool reads_nothing(const struct options *options)
{
    return options->save || options->reset || options->show || options->list;
}

static struct options read_options(int argc, char **argv)
{
    struct options options = {.choices.mask = {MASKS_UNCHANGED, MASKS_UNCHANGED},
                              .here = OWN_POSITION_UNKNOWN,
                              .now = NAN};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        read_option(key, &options);
    bool chooses = has_choice(&options.choices);
    if (options.save && !chooses && !options.position_given && !options.navarea_given)
        cli_usage("--save needs --stations or --subjects, or --range, --position or --navarea");
    if (reads_nothing(&options) && optind < argc)
        cli_usage("--save, --reset, --show and --list read no files");
    if (options.senders && (chooses || reads_nothing(&options)))
        cli_usage("--senders only adds names: give the other options to another nvx-filter");
    if (options.choices.mask.stations == 0)
        cli_note("no station is chosen, so no warning will pass");
    return options;
}

static void save(const struct options *options, struct state *state)
{
    if (options->position_given)
        own_position_save(state, options->here.position);
    if (options->navarea_given)
        own_navarea_save(state, options->here.navarea);
    if (has_choice(&options->choices))
        choices_save(&options->choices, state);
    if (!state_is_named(options->state))
        cli_note("to use this choice, run nvx-filter with --state %s", state_folder(state));
}

static void show(const struct options *options, struct state *state)
{
    const struct choices *given = &options->choices;
    bool one_port = options->port_given || options->save || options->reset || has_choice(given);
    for (enum mask_port port = MASK_STORE; port < MASK_PORTS; port++) {
        /* After a change, show what is really in force. */
        struct choices choices =
            has_choice(given) && !options->save ? *given : config_overrides_choices(state, port);
        choices.khz = given->khz;
        choices.senders = given->senders;
        if (!one_port || port == given->port)
            choices_show(&choices, state);
    }
}

static void list(const struct options *options, struct state *state)
{
    const struct choices *choices = &options->choices;
    double now = options->now;
    if (isnan(now))
        now = state_is_named(options->state) ? ship_best_utc(state) : clock_utc();
    station_table_write(choices->senders, choices->khz,
                        choices->range_nm > 0 ? choices->range_nm : STATION_TABLE_DEFAULT_NM, now);
}

static void manage(const struct options *options, struct state *state)
{
    if (options->reset)
        choices_reset(&options->choices, state);
    if (options->save)
        save(options, state);
    if (options->show)
        show(options, state);
    if (options->list)
        list(options, state);
}

static void name_senders(int count, char **paths, struct senders *senders)
{
    struct input *input = input_open(count, paths);
    struct message message;
    for (json_t *record; (record = records_next(input, &message)); json_decref(record)) {
        if (message.record) {
            struct sender sender = senders_identify(senders, &message);
            if (sender.certainty != SENDER_NONE)
                json_object_set_new(record, "sender", sender_record(&sender));
        }
        records_write(record);
    }
    input_close(input);
}

static void filter(int count, char **paths, const struct options *options, struct state *state)
{
    const struct choices *choices = &options->choices;
    if (choices->range_nm > 0 &&
        !position_is_valid(senders_own_position(choices->senders).position))
        cli_note("until a position is known, --range excludes no station");
    struct ack_reader ack_reader;
    ack_reader_open(&ack_reader, count, paths);
    filter_run(&ack_reader, state, choices, options->why);
    ack_reader_close(&ack_reader);
}

int main(int argc, char **argv)
{
    struct options options = read_options(argc, argv);
    struct state *state =
        reads_nothing(&options) ? state_open(options.state) : state_open_if_named(options.state);
    if (options.show && !options.position_given)
        options.here.position = config_overrides_position(state);
    options.choices.senders = senders_open(state, options.here);
    if (reads_nothing(&options))
        manage(&options, state);
    else if (options.senders)
        name_senders(argc - optind, argv + optind, options.choices.senders);
    else
        filter(argc - optind, argv + optind, &options, state);
    senders_close(options.choices.senders);
    state_close(state);
    return cli_status();
}
