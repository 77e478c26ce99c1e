#include "base/number.h"
#include "check.h"
#include "cli/records.h"
#include "config/choices.h"
#include "config/config_overrides.h"
#include "config/state_options.h"
#include "db/alerts.h"
#include "loop.h"

#include <unistd.h>

enum {
    PORT = 1,
    ONCE,
    SOUNDER,
    COMMAND,
    WARNINGS,
    AUDIBLE,
    LOCAL_RESET,
    STATUS,
    CHECK,
    SAVE,
    LIST,
    ACK,
    SILENCE
};

static const struct cli_program program = {
    "nvx-alert",
    "[OPTION...] [FILE...]\n       nvx-alert [--state DIR] --list | --ack [KEY...] | --silence "
    "[KEY...]",
    "Raises alerts for SAR messages, warnings and faults, and reports them to the bridge.",
    (const struct cli_option[]){
        STATE_OPTIONS("keep alerts in this folder"),
        {PORT, "port", "PORT", "PATH[,BAUD], tcp:, tcp-listen:, udp:, udp-listen: or -"},
        {ONCE, "once", NULL, "exit at the end of the input, even with --port"},
        {SOUNDER, "sounder", "NAME", "sound alerts on this ALSA device, such as default"},
        {COMMAND, "command", "COMMAND",
         "run this when an alert changes, to switch a relay or a lamp"},
        {WARNINGS, "warnings", "WHICH",
         "which warnings raise an alert: all (default), nav, met or none"},
        {AUDIBLE, "audible", "WHICH", "which alerts sound: all (default), faults (and SAR) or sar"},
        {LOCAL_RESET, "local-reset", NULL, "refuse ACK for a SAR alert"},
        {STATUS, "status", NULL, "write the outputs' faults as status records"},
        {CHECK, "check", NULL, "try the port, the sounder and the command, and exit"},
        {SAVE, "save", NULL, "save the choice of --warnings, and exit"},
        {LIST, "list", NULL, "list the current alerts"},
        {ACK, "ack", NULL, "acknowledge all alerts, or those with the given keys"},
        {SILENCE, "silence", NULL, "silence all alerts, or those with the given keys, for 30 s"},
        {0},
    },
};

static enum alert_sound read_min_sound(void)
{
    static const enum alert_sound sounds[] = {SOUND_WARNING, SOUND_FAULT, SOUND_SAR};
    return sounds[cli_choice((const char *const[]){"all", "faults", "sar", NULL})];
}

static void list(struct state *state)
{
    json_t *alerts = alerts_list(state);
    for (size_t i = 0; i < json_array_size(alerts); i++)
        records_write(json_array_get(alerts, i));
    json_decref(alerts);
}

static long long read_key(const char *text)
{
    long long key;
    if (!number_parse_integer(text, &key) || key < 1)
        cli_usage("'%s' is not the key of an alert: see --list", text);
    return key;
}

static void act(struct state *state, int (*action)(struct state *, long long), char *const *keys)
{
    if (!*keys && action(state, 0) == 0)
        cli_note("there is no alert in %s", state_sources(state)->folder);
    for (; *keys; keys++)
        if (action(state, read_key(*keys)) == 0)
            cli_error("no alert has the key %s", *keys);
}

static void manage(int task, const struct alert_options *options)
{
    char *const *operands = options->bridge.paths;
    if (task == SAVE && !options->has_choice)
        cli_usage("--save needs --warnings");
    if ((task == SAVE || task == LIST) && *operands)
        cli_usage("unexpected '%s'", *operands);
    for (char *const *key = operands; *key; key++)
        read_key(*key);
    cli_note_ignored("port once sounder command audible local-reset status check",
                     "with --save, --list, --ack or --silence");
    if (task != SAVE)
        cli_note_ignored("warnings", "with --list, --ack or --silence");
    struct state *state = options->bridge.state;
    if (task == SAVE && choices_warnings_are_overridden(state))
        cli_note("the choice is saved, but %s overrides it", config_overrides_source(state));
    if (task == SAVE)
        alerts_switch_off(state, options->switched_off);
    else if (task == LIST)
        list(state);
    else
        act(state, task == ACK ? alerts_acknowledge : alerts_silence, operands);
}

int main(int argc, char **argv)
{
    struct alert_options options = {0};
    struct state_options state = STATE_OPTIONS_NONE;
    bool has_port = false, once = false;
    int task = 0;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (state_options_take(&state, key))
            continue;
        switch (key) {
        case PORT:
            port_name_from_option(&options.bridge.port);
            has_port = true;
            break;
        case ONCE:
            once = true;
            break;
        case SOUNDER:
            options.sounder = cli_text();
            break;
        case COMMAND:
            options.command = cli_text();
            break;
        case WARNINGS:
            options.switched_off = choices_warning_kinds_off(cli_choice(choices_warning_names));
            options.has_choice = true;
            break;
        case AUDIBLE:
            options.min_sound = read_min_sound();
            break;
        case STATUS:
            options.bridge.status = true;
            break;
        case CHECK:
            break;
        case LOCAL_RESET:
            options.local_reset = true;
            break;
        default:
            if (task && task != key)
                cli_usage("give only one of --save, --list, --ack and --silence");
            task = key;
        }
    }
    options.bridge.outlives_input = has_port && !once;
    options.bridge.path_count = argc - optind;
    options.bridge.paths = argv + optind;
    options.bridge.state = state_resolve(&state, task == SAVE ? STATE_ALWAYS
                                                 : task       ? STATE_IF_PRESENT
                                                              : STATE_IF_NAMED);
    if (task)
        manage(task, &options);
    else if (cli_given("check"))
        alert_check_outputs(&options);
    else
        alert_loop_run(&options);
    state_close(options.bridge.state);
    return cli_status();
}
