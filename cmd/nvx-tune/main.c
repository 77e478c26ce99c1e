/* Steers a radio by schedule, call or command. */
#include "base/utc.h"
#include "cli/options.h"
#include "db/ship.h"
#include "loop.h"
#include "tune_commands.h"

#include <getopt.h>
#include <math.h>
#include <string.h>

enum { RIGCTLD_PORT = 4532, LONGEST_NAME = 32 };

static const struct cli_program program = {
    "nvx-tune",
    "[OPTION...] [FILE...]",
    "Steers a radio through rigctld, and marks what it receives with the true frequency.",
    (const struct cli_option[]){
        {'r', "rig", "HOST:PORT", "where rigctld listens (127.0.0.1:4532)"},
        {'f', "schedule", "FILE", "the broadcasts to tune to"},
        {'t', "stations", "NAMES", "only these of the schedule, between commas"},
        {'h', "home", "KHZ", "where to rest between broadcasts"},
        {'w', "wait", "SECONDS", "how long to wait for an announced broadcast (600)"},
        {'c', "centre", "HZ", "the tone on which the signal is to lie (1700)"},
        {'m', "mode", "MODE", "USB, LSB, PKTUSB, PKTLSB or keep (USB)"},
        {'2', "second", NULL, "the radio is the second NAVTEX receiver"},
        {'n', "name", "NAME", "tells several radios apart (hf)"},
        {'y', "stay", NULL, "go on steering when the input has ended"},
        {'d', "state", "DIR", "the folder of the shared state"},
        {'S', "set", "KHZ", "tune by hand, until --auto"},
        {'A', "auto", NULL, "go back to the schedule and calls"},
        {'R', "relay", NULL, "steer nothing: hand calls to the nvx-tune that does"},
        {'L', "list", NULL, "list the coming broadcasts"},
        {'C', "check", NULL, "test the radio and the schedule, and show the frequency"},
        {0},
    },
};

struct job {
    struct tune_options options;
    const char *folder;
    int action; /* the key of its option, or 0 to steer */
    double set_khz;
    bool lower_sideband;
};

static double take_khz(void)
{
    double khz = cli_real(SCHEDULE_LOWEST_KHZ, SCHEDULE_HIGHEST_KHZ);
    if (schedule_is_518(khz))
        cli_usage("518 kHz has a receiver of its own, which is never steered");
    return khz;
}

static const char *take_name(void)
{
    const char *name = cli_text();
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_");
    if (length == 0 || length > LONGEST_NAME || name[length])
        cli_usage("--name takes up to %d letters, digits, '.', '-' and '_'", LONGEST_NAME);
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
    switch (key) {
    case 'r':
        if (!net_parse_address(cli_text(), &options->radio.rig.address))
            cli_usage("--rig takes HOST:PORT or PORT, not '%s'", cli_text());
        break;
    case 'f':
        options->schedule_file.path = optarg;
        break;
    case 't':
        options->schedule_file.stations = cli_text();
        break;
    case 'h':
        options->home_khz = take_khz();
        break;
    case 'w':
        options->wait_s = cli_real(1, DAY);
        break;
    case 'c':
        options->radio.centre_hz = cli_real(-3000, 3000);
        break;
    case 'm':
        take_mode(job);
        break;
    case '2':
    case 'n':
        options->name = key == '2' ? TUNE_SECOND_RECEIVER : take_name();
        break;
    case 'y':
        options->stay = true;
        break;
    case 'd':
        job->folder = cli_text();
        break;
    default:
        if (job->action && job->action != key)
            cli_usage("give only one of --set, --auto, --relay, --list and --check");
        job->action = key;
        job->set_khz = key == 'S' ? take_khz() : 0;
    }
}

static void run(struct job *job, struct state *state, int count, char **paths)
{
    if (job->action == 'L') {
        schedule_file_list(&job->options.schedule_file, floor(ship_best_utc(state)));
    } else if (job->action == 'C') {
        tune_check(&job->options.radio);
    } else if (job->action == 'S' || job->action == 'A') {
        tune_manually(&job->options, state, job->set_khz);
    } else {
        struct input *input = input_open(count, paths);
        if (job->action == 'R')
            tune_relay(state, input);
        else
            tune_run(&job->options, state, input);
        input_close(input);
    }
}

int main(int argc, char **argv)
{
    struct job job = {.options = {.name = "hf", .home_khz = NAN, .wait_s = 10 * MINUTE}};
    struct tune_options *options = &job.options;
    options->radio = (struct radio){.rig = {.address = {"127.0.0.1", RIGCTLD_PORT}, .fd = -1},
                                    .centre_hz = 1700,
                                    .mode = "USB"};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        take_option(&job, key);
    if (job.lower_sideband)
        options->radio.centre_hz = -fabs(options->radio.centre_hz);
    if (!options->schedule_file.path && (job.action == 'L' || options->schedule_file.stations))
        cli_usage("--list and --stations need --schedule");
    if (job.action && job.action != 'R' && optind < argc)
        cli_usage("'%s' is one argument too many", argv[optind]);
    if (!schedule_file_read(&options->schedule_file))
        return cli_status();

    bool only_reads = job.action == 'L' || job.action == 'C';
    struct state *state = only_reads ? state_open_if_named(job.folder) : state_open(job.folder);
    run(&job, state, argc - optind, argv + optind);
    rig_close(&options->radio.rig);
    state_close(state);
    return cli_status();
}
