#include "cli/options.h"

#include "base/number.h"
#include "base/utc.h"
#include "cli/clock.h"
#include "cli/output.h"
#include "signal/dial.h"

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

/* Other spellings, which work in every program that has the option. */
static const struct synonym {
    const char *name, *option;
    bool is_value; /* --cyrillic is --script cyrillic */
} synonyms[] = {{"center", "centre", false},
                {"within", "range", false},
                {"range", "within", false},
                {"cyrillic", "script", true}};

/* Abbreviations that a release accepted, and that a later option would make ambiguous. */
static const struct abbreviation {
    const char *program, *option, *forms[3];
} abbreviations[] = {
    {"nvx-alert", "ack", {"a"}},
    {"nvx-alert", "command", {"c", "co"}},
    {"nvx-alert", "state", {"st", "sta", "stat"}},
    {"nvx-demod", "dial", {"di"}},
    {"nvx-egc", "coastal", {"c", "co"}},
    {"nvx-filter", "why", {"w"}},
    {"nvx-frame", "status", {"st", "sta"}},
    {"nvx-geo", "records", {"r"}},
    {"nvx-ins", "state", {"st", "sta", "stat"}},
    {"nvx-print", "command", {"co"}},
    {"nvx-receive", "state", {"st", "sta", "stat"}},
    {"nvx-selftest", "state", {"st", "sta", "stat"}},
    {"nvx-store", "now", {"n"}},
    {"nvx-view", "contrast", {"c", "co", "con"}},
};

static struct cli_option options[MAX_OPTIONS];
/* The options, then the synonyms, then the abbreviations. */
static struct option long_options[2 * MAX_OPTIONS];
static size_t option_count, name_count; /* the second includes the synonyms */
static const struct cli_option *current;
static const char *arguments[KEY_HELP]; /* by key: the last that was given, "" for a flag */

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

static int index_of(const char *name)
{
    for (size_t i = 0; i < option_count; i++)
        if (strcmp(options[i].name, name) == 0)
            return (int)i;
    return -1;
}

static void add_other_names(const char *program)
{
    struct option *next = &long_options[option_count];
    for (const struct synonym *at = synonyms; at < synonyms + COUNT(synonyms); at++)
        if (index_of(at->name) < 0 && index_of(at->option) >= 0)
            *next++ = (struct option){at->name, at->is_value ? no_argument : required_argument,
                                      NULL, FIRST_INDEX + index_of(at->option)};
    name_count = (size_t)(next - long_options);
    for (size_t i = 0; i < COUNT(abbreviations); i++) {
        const struct abbreviation *at = &abbreviations[i];
        if (strcmp(at->program, program) != 0)
            continue;
        for (size_t form = 0; form < COUNT(at->forms) && at->forms[form]; form++) {
            *next = long_options[index_of(at->option)];
            next++->name = at->forms[form];
        }
    }
}

static void start(const struct cli_program *program)
{
    cli_set_name(program->name);
    for (const struct cli_option *option = program->options; option->name; option++)
        add_option(option);
    for (size_t i = 0; i < COUNT(common); i++)
        add_option(&common[i]);
    add_other_names(program->name);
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

static _Noreturn void refuse_unknown(const char *typed)
{
    char list[256] = "";
    size_t length = strcspn(typed, "=");
    for (const struct option *option = long_options;
         option < long_options + name_count && length > 2; option++)
        if (strncmp(option->name, typed + 2, length - 2) == 0)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s--%s", *list ? " or " : "",
                     option->name);
    if (*list)
        cli_usage("%.*s is ambiguous: it could be %s", (int)length, typed, list);
    cli_usage("unknown option %s", typed);
}

static void remember_argument(void)
{
    const char *before = arguments[current->key];
    if (before && current->value && !strstr(current->value, "...") && strcmp(before, optarg) != 0)
        cli_note("--%s is given again, so '%s' replaces '%s'", current->name, optarg, before);
    arguments[current->key] = current->value ? optarg : "";
}

int cli_next(const struct cli_program *program, int argc, char **argv)
{
    if (option_count == 0)
        start(program);
    int index = 0, found = getopt_long(argc, argv, ":h", long_options, &index);
    if (found == -1)
        return CLI_DONE;
    if (found == ':')
        cli_usage("--%s needs a value", options[optopt - FIRST_INDEX].name);
    if (found == '?' && optopt >= FIRST_INDEX)
        cli_usage("--%s takes no value", options[optopt - FIRST_INDEX].name);
    if (found == '?' && optopt)
        cli_usage("unknown option -%c", optopt);
    if (found == '?')
        refuse_unknown(argv[optind - 1]);
    if (found == 'h' || options[found - FIRST_INDEX].key == KEY_HELP)
        show_help(program);
    current = &options[found - FIRST_INDEX];
    if (current->key == KEY_VERSION) {
        output_printf("%s %s\n", program->name, NVX_VERSION);
        exit(EXIT_SUCCESS);
    }
    if (current->value && long_options[index].has_arg == no_argument)
        optarg = (char *)long_options[index].name;
    remember_argument();
    return current->key;
}

/* The next option from *at on that is among the names and was given, or NULL. */
static const struct cli_option *find_given(const char *names, size_t *at)
{
    while (*at < option_count - COUNT(common)) {
        const struct cli_option *option = &options[(*at)++];
        size_t length = strlen(option->name);
        for (const char *name = names; (name = strstr(name, option->name)); name += length)
            if ((name == names || name[-1] == ' ') && name[length] <= ' ' && arguments[option->key])
                return option;
    }
    return NULL;
}

bool cli_given(const char *names)
{
    return find_given(names, &(size_t){0}) != NULL;
}

void cli_note_ignored(const char *names, const char *reason)
{
    size_t at = 0;
    for (const struct cli_option *option; (option = find_given(names, &at));)
        cli_note("--%s has no effect %s", option->name, reason);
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
    char advice[NUMBER_ADVICE_SIZE];
    bool point_too = !strcmp(current->value, "MILES") || !strcmp(current->value, "HZ") ||
                     !strcmp(current->value, "MB");
    if (number_is_ambiguous(optarg, max, point_too, advice))
        cli_usage("--%s %s is ambiguous: it %s", current->name, optarg, advice);
    if (!number_parse_real(optarg, &value) || value < min || value > max)
        cli_usage("--%s takes a number from %.10g to %.10g, not '%s'", current->name, min, max,
                  optarg);
    return value;
}

double cli_khz(void)
{
    return cli_real(1, DIAL_MAX_KHZ);
}

static double read_time(const struct cli_option *option, double now)
{
    const char *text = arguments[option->key];
    double time;
    if (!utc_parse(text, &time) && !utc_parse_relative(text, now, &time))
        cli_usage(
            "--%s takes a time such as 2026-03-14T09:21:07Z, 12h (ago) or yesterday, not '%s'",
            option->name, text);
    return time;
}

double cli_time(void)
{
    return read_time(current, clock_utc());
}

double cli_time_of(const char *name, double now)
{
    return read_time(find_given(name, &(size_t){0}), now);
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
