/* Tunes a radio by schedule, call or command. */
#include "base/utc.h"
#include "config/state_options.h"
#include "db/ship.h"
#include "loop.h"
#include "tune_commands.h"

#include <getopt.h>
#include <math.h>
#include <string.h>

enum { RIGCTLD_PORT = 4532, MAX_NAME = 32 };

enum {
    RIG = 1,
    SCHEDULE,
    STATIONS,
    HOME,
    WAIT,
    CENTRE,
    MODE,
    SECOND,
    NAME,
    STAY,
    SET,
    AUTO,
    RELAY,
    LIST,
    CHECK
};

static const struct cli_program program = {
    "nvx-tune",
    "[OPTION...] [FILE...]",
    "Tunes a radio through rigctld, and labels each record with the frequency of its reception.",
    (const struct cli_option[]){
        {RIG, "rig", "HOST:PORT", "where rigctld listens (127.0.0.1:4532)"},
        {SCHEDULE, "schedule", "FILE", "the broadcasts to tune to"},
        {STATIONS, "stations", "NAMES", "use only these stations of the schedule, comma-separated"},
        {HOME, "home", "KHZ", "the frequency between broadcasts"},
        {WAIT, "wait", "SECONDS", "how long to wait for an announced broadcast (600)"},
        {CENTRE, "centre", "HZ", "the audio frequency of the signal (1700)"},
        {MODE, "mode", "MODE", "USB, LSB, PKTUSB, PKTLSB or keep (USB)"},
        {SECOND, "second", NULL, "the radio is the second NAVTEX receiver"},
        {NAME, "name", "NAME", "the name of the radio, if there are several (hf)"},
        {STAY, "stay", NULL, "continue after the input has ended"},
        {STATE_OPTION_POSITION, "position", "POSITION", "your position, for calls to an area"},
        STATE_OPTIONS("the folder of the shared state"),
        {SET, "set", "KHZ", "tune manually, until --auto"},
        {AUTO, "auto", NULL, "go back to the schedule and calls"},
        {RELAY, "relay", NULL, "send calls to the nvx-tune that controls the radio"},
        {LIST, "list", NULL, "list the coming broadcasts"},
        {CHECK, "check", NULL, "test the radio and the schedule, and show the frequency"},
        {0},
    },
};

struct job {
    struct tune_options options;
    struct state_options state;
    int action; /* the key of its option, or 0 to control the radio */
    double set_khz;
    bool lower_sideband;
};

static double take_khz(void)
{
    double khz = cli_real(SCHEDULE_LOWEST_KHZ, SCHEDULE_HIGHEST_KHZ);
    if (schedule_is_518(khz))
        cli_usage("518 kHz needs its own receiver, which is never retuned");
    return khz;
}

static const char *take_name(void)
{
    const char *name = cli_text();
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_");
    if (length == 0 || length > MAX_NAME || name[length])
        cli_usage("--name takes up to %d letters, digits, '.', '-' and '_'", MAX_NAME);
    return name;
}

static void take_mode(struct job *job)
{
    static const char *const modes[] = {"USB", "LSB", "PKTUSB", "PKTLSB", "keep", NULL};
    const char *mode = modes[cli_choice(modes)];
    job->options.radio.mode = strcmp(mode, "keep") == 0 ? NULL : mode;
    job->lower_sideband = strstr(mode, "LSB") != NULL;
}

static void take_option(struct job *job, int key)
{
    struct tune_options *options = &job->options;
    if (state_options_take(&job->state, key))
        return;
    switch (key) {
    case RIG:
        if (!net_parse_address(cli_text(), &options->radio.rig.address))
            cli_usage("--rig takes HOST:PORT or PORT, not '%s'", cli_text());
        break;
    case SCHEDULE:
        options->schedule_file.path = optarg;
        break;
    case STATIONS:
        options->schedule_file.stations = cli_text();
        break;
    case HOME:
        options->home_khz = take_khz();
        break;
    case WAIT:
        options->wait_s = cli_real(1, DAY);
        break;
    case CENTRE:
        options->radio.centre_hz = cli_real(-3000, 3000);
        break;
    case MODE:
        take_mode(job);
        break;
    case SECOND:
    case NAME:
        options->name = key == SECOND ? TUNE_SECOND_RECEIVER : take_name();
        break;
    case STAY:
        options->stay = true;
        break;
    default:
        if (job->action && job->action != key)
            cli_usage("give only one of --set, --auto, --relay, --list and --check");
        job->action = key;
        job->set_khz = key == SET ? take_khz() : 0;
    }
}

static void run(struct job *job, struct state *state, int count, char **paths)
{
    if (job->action == LIST) {
        schedule_file_list(&job->options.schedule_file, floor(ship_best_utc(state)));
    } else if (job->action == CHECK) {
        tune_check(&job->options.radio);
    } else if (job->action == SET || job->action == AUTO) {
        tune_manually(&job->options, state, job->set_khz);
    } else {
        struct input *input = input_open(count, paths);
        if (job->action == RELAY)
            tune_relay(state, input);
        else
            tune_run(&job->options, state, input);
        input_close(input);
    }
}

int main(int argc, char **argv)
{
    struct job job = {.options = {.name = "hf", .home_khz = NAN, .wait_s = 10 * MINUTE},
                      .state = STATE_OPTIONS_NONE};
    struct tune_options *options = &job.options;
    options->radio = (struct radio){.rig = {.address = {"127.0.0.1", RIGCTLD_PORT}, .fd = -1},
                                    .centre_hz = 1700,
                                    .mode = "USB"};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        take_option(&job, key);
    if (job.lower_sideband)
        options->radio.centre_hz = -fabs(options->radio.centre_hz);
    if (!options->schedule_file.path && (job.action == LIST || options->schedule_file.stations))
        cli_usage("--list and --stations need --schedule");
    if (job.action && job.action != RELAY && optind < argc)
        cli_usage("'%s' is an unexpected argument", argv[optind]);
    if (cli_given("second") && cli_given("name"))
        cli_note("--second and --name both name the radio; it is called %s", options->name);
    if (job.action)
        cli_note_ignored("home wait stay position",
                         "with --set, --auto, --relay, --list or --check");
    if (job.action && job.action != LIST && job.action != CHECK)
        cli_note_ignored("schedule stations", "with --set, --auto or --relay");
    if (!schedule_file_read(&options->schedule_file))
        return cli_status();

    bool only_reads = job.action == LIST || job.action == CHECK;
    struct state *state = state_resolve(&job.state, only_reads ? STATE_IF_NAMED : STATE_ALWAYS);
    run(&job, state, argc - optind, argv + optind);
    rig_close(&options->radio.rig);
    state_close(state);
    return cli_status();
}
