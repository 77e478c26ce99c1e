/* SafetyNET packets to message records. */
#include "config/state_options.h"
#include "loop.h"

#include <getopt.h>
#include <math.h>

enum {
    SETTING = 1,
    UDP = SETTING + EGC_SETTINGS,
    PORT,
    SAVE,
    RESET,
    SHOW,
    SILENCE,
    NAME,
    STATUS,
    WHY
};

static const struct cli_program program = {
    "nvx-egc",
    "[OPTION...] [--udp [HOST:]PORT | FILE...]",
    "Turns the Inmarsat-C packets of SatDump or stdcdec into the ship's SafetyNET messages.",
    (const struct cli_option[]){
        {UDP, "udp", "[HOST:]PORT", "listen for the decoder here (127.0.0.1)"},
        {STATE_OPTION_POSITION, "position", "POSITION",
         "the ship's position, such as " POSITION_EXAMPLES},
        {PORT, "port", "PORT", "take the ship's position from NMEA on this port"},
        {SETTING + EGC_SERVICES, "services", "LIST", "optional services: charts,system,fleetnet"},
        {SETTING + EGC_NAVAREAS, "navareas", "LIST", "NAVAREAs in addition to the ship's own"},
        {SETTING + EGC_STATIONS, "coastal", "LETTERS", "the ship's coastal areas (A-Z)"},
        {SETTING + EGC_SUBJECTS, "subjects", "LETTERS", "the subjects of coastal warnings (A-Z)"},
        STATE_OPTIONS("keep choices and what was received in this folder"),
        {SAVE, "save", NULL, "save the position and choices, and read nothing"},
        {RESET, "reset", NULL, "forget the saved choices, and read nothing"},
        {SHOW, "show", NULL, "list the position and choices, and read nothing"},
        {SILENCE, "silence", "SECONDS",
         "report a fault after this time without a packet (60; 0: never)"},
        {NAME, "name", "NAME", "the name of this receiver in status records (SafetyNET)"},
        {STATUS, "status", NULL, "write a status record every 10 s, not only for faults"},
        {WHY, "why", NULL, "say why each message is dropped"},
        {0},
    },
};

struct options {
    struct egc_options run;
    struct port_name port;
    struct net_address udp;
    struct state_options state;
    bool listen, chosen, save, reset, show;
};

static const char *setting_option(enum egc_setting setting)
{
    static const char *const EXAMPLES[EGC_SETTINGS] = {
        "names such as charts,system,fleetnet, or all or none", "areas from 1 to 21, such as 1,XIX",
        "at least one letter, such as C or A-F,K", "letters such as ABDEL"};
    uint32_t set;
    if (!egc_choice_parse(setting, cli_text(), &set))
        cli_usage("--%s takes %s, not '%s'", egc_setting_names[setting], EXAMPLES[setting],
                  cli_text());
    uint32_t kept = egc_choice_mandatory(setting);
    /* A list of only optional services is not an attempt to exclude the others. */
    if ((kept & ~set) && (setting == EGC_SUBJECTS || (kept & set))) {
        struct buffer names = {0};
        egc_choice_format(setting, kept & ~set, &names);
        cli_note("%s %s cannot be excluded", egc_setting_names[setting], buffer_text(&names));
        buffer_free(&names);
    }
    return cli_text();
}

static void take_option(struct options *options, int key)
{
    struct egc_options *run = &options->run;
    if (key < SETTING + EGC_SETTINGS)
        run->settings.given[key - SETTING] = setting_option((enum egc_setting)(key - SETTING));
    else if (key == UDP && !net_parse_address(cli_text(), &options->udp))
        cli_usage("--udp takes PORT or HOST:PORT, not '%s'", cli_text());
    else if (key == PORT)
        port_name_from_option(&options->port);
    else if (key == SILENCE)
        run->silence_s = cli_real(0, 86400);
    else if (key == NAME)
        run->name = cli_text();
    state_options_take(&options->state, key);
    run->port = key == PORT ? &options->port : run->port;
    run->status |= key == STATUS;
    run->explain |= key == WHY;
    options->chosen |= key < SETTING + EGC_SETTINGS || key == STATE_OPTION_POSITION;
    options->listen |= key == UDP;
    options->save |= key == SAVE;
    options->reset |= key == RESET;
    options->show |= key == SHOW;
}

static void manage(const struct options *options)
{
    cli_note_ignored("udp port silence name status why", "with --save, --reset or --show");
    if (!options->save && !options->show)
        cli_note_ignored("position services navareas coastal subjects", "without --save or --show");
    struct state *state =
        state_resolve(&options->state, options->save ? STATE_ALWAYS : STATE_IF_PRESENT);
    if (options->reset)
        egc_settings_reset(state);
    if (options->save)
        egc_settings_save(&options->run.settings, state);
    if (options->save && !state_options_name_folder(&options->state))
        cli_note("to use this, run nvx-egc with --state %s", state_folder(state));
    if (options->show)
        egc_settings_show(&options->run.settings, state);
    state_close(state);
}

int main(int argc, char **argv)
{
    struct options options = {.state = STATE_OPTIONS_NONE,
                              .run = {.name = "SafetyNET", .silence_s = EGC_DEFAULT_SILENCE_S}};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        take_option(&options, key);
    bool managing = options.save || options.reset || options.show;
    if ((managing || options.listen) && optind < argc)
        cli_usage("--udp, --save, --reset and --show read no files");
    if (options.save && !options.chosen)
        cli_usage("--save needs a position or a choice");
    if (options.run.port && options.port.kind == PORT_STANDARD)
        cli_usage("--port needs a serial line or a network address");
    if (managing) {
        manage(&options);
        return cli_status();
    }
    struct egc_source source;
    if (options.listen)
        egc_source_listen(&source, &options.udp);
    else
        egc_source_open(&source, argc - optind, argv + optind);
    struct state *state = state_resolve(&options.state, STATE_IF_NAMED);
    egc_run(&source, state, &options.run);
    state_close(state);
    egc_source_close(&source);
    return cli_status();
}
