#include "cli/options.h"

#include "base/number.h"
#include "base/utc.h"
#include "cli/output.h"

#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_OPTIONS = 64, KEY_HELP = 256, KEY_VERSION, FIRST_INDEX };

static const struct cli_option common[] = {
    {KEY_HELP, "help", NULL, "show this help"},
    {KEY_VERSION, "version", NULL, "show the version"},
};

static struct cli_option options[MAX_OPTIONS];
static struct option long_options[MAX_OPTIONS + 1];
static size_t option_count;
static const struct cli_option *current;

static void do_nothing(int signal_number)
{
    (void)signal_number;
}

static void add_option(const struct cli_option *option)
{
    if (option_count == MAX_OPTIONS)
        abort();
    long_options[option_count] =
        (struct option){option->name, option->value ? required_argument : no_argument, NULL,
                        FIRST_INDEX + (int)option_count};
    options[option_count++] = *option;
}

static void start(const struct cli_program *program)
{
    cli_set_name(program->name);
    for (const struct cli_option *option = program->options; option->name; option++)
        add_option(option);
    for (size_t i = 0; i < COUNT(common); i++)
        add_option(&common[i]);
    /* Failed writes come back as errors. Unlike SIG_IGN, a handler is not left to children. */
    struct sigaction action = {.sa_handler = do_nothing, .sa_flags = SA_RESTART};
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
}

static _Noreturn void show_help(const struct cli_program *program)
{
    output_printf("Usage: %s %s\n%s\n\n", program->name, program->synopsis, program->summary);
    for (size_t i = 0; i < option_count; i++) {
        char name[64];
        snprintf(name, sizeof name, "--%s %s", options[i].name,
                 options[i].value ? options[i].value : "");
        output_printf("  %-22s %s\n", name, options[i].help);
    }
    output_printf("\nSee 'man %s' for more.\n", program->name);
    exit(EXIT_SUCCESS);
}

int cli_next(const struct cli_program *program, int argc, char **argv)
{
    if (option_count == 0)
        start(program);
    int found = getopt_long(argc, argv, ":h", long_options, NULL);
    if (found == -1)
        return CLI_DONE;
    if (found == ':')
        cli_usage("%s needs a value", argv[optind - 1]);
    if (found == '?' && optopt >= FIRST_INDEX)
        cli_usage("--%s takes no value", options[optopt - FIRST_INDEX].name);
    if (found == '?' && optopt)
        cli_usage("unknown option -%c", optopt);
    if (found == '?')
        cli_usage("unknown option %s", argv[optind - 1]);
    if (found == 'h' || options[found - FIRST_INDEX].key == KEY_HELP)
        show_help(program);
    current = &options[found - FIRST_INDEX];
    if (current->key == KEY_VERSION) {
        output_printf("%s %s\n", program->name, NVX_VERSION);
        exit(EXIT_SUCCESS);
    }
    return current->key;
}

const char *cli_text(void)
{
    return optarg;
}

long long cli_integer(long long min, long long max)
{
    long long value;
    if (!number_parse_integer(optarg, &value) || value < min || value > max)
        cli_usage("--%s takes a whole number from %lld to %lld, not '%s'", current->name, min, max,
                  optarg);
    return value;
}

double cli_real(double min, double max)
{
    double value;
    if (!number_parse_real(optarg, &value) || value < min || value > max)
        cli_usage("--%s takes a number from %.10g to %.10g, not '%s'", current->name, min, max,
                  optarg);
    return value;
}

double cli_khz(void)
{
    return cli_real(1, 2000000);
}

double cli_time(void)
{
    double time;
    if (!utc_parse(optarg, &time))
        cli_usage("--%s takes a time such as 2026-03-14T09:21:07Z, not '%s'", current->name,
                  optarg);
    return time;
}

int cli_choice(const char *const *choices)
{
    char list[256] = "";
    for (int i = 0; choices[i]; i++) {
        if (strcasecmp(optarg, choices[i]) == 0)
            return i;
        size_t length = strlen(list);
        const char *joint = i == 0 ? "" : choices[i + 1] ? ", " : " or ";
        snprintf(list + length, sizeof list - length, "%s%s", joint, choices[i]);
    }
    cli_usage("--%s takes %s, not '%s'", current->name, list, optarg);
}
