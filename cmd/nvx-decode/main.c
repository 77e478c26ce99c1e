/* Runs the receiver on recordings. */
#include "audio/demod_options.h"
#include "batch.h"
#include "cli/options.h"
#include "message/script.h"

#include <getopt.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

static const struct cli_option options[] = {
    {'j', "json", NULL, "write records, not text"},
    {'d', "details", NULL, "head each message with its frequency, time and error rate"},
    {'w', "width", "N", "wrap the text at N columns"},
    {'s', "script", "NAME", "latin, cyrillic or chinese (latin; chinese on 486 kHz)"},
    {'u', "unframed", NULL, "make messages of text that had no header, as on HF"},
    {'J', "jobs", "N", "recordings to decode at once (one for each processor)"},
    {'n', "dry-run", NULL, "print the pipelines, and run nothing"},
    DEMOD_OPTIONS,
    {0},
};

static const struct cli_program program = {"nvx-decode", "[OPTION...] [FILE...]",
                                           "Shows the NAVTEX messages in recordings.", options};

struct choices {
    bool json, details, dry_run;
    long long width;
    struct demod_options demod;
};

static size_t processors(void)
{
    cpu_set_t set;
    int count = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    return (size_t)MIN(count, DECODE_MAX_JOBS);
}

static void pass_option(struct pipeline *demod, int key)
{
    const struct cli_option *option = options;
    while (option->key != key)
        option++;
    pipeline_argument(demod, "--%s", option->name);
    if (option->value)
        pipeline_argument(demod, "%s", cli_text());
}

static struct choices read_options(struct decode_plan *plan, int argc, char **argv)
{
    struct choices choices = {.demod = demod_options_default()};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        choices.json |= key == 'j';
        choices.details |= key == 'd';
        choices.dry_run |= key == 'n';
        plan->unframed |= key == 'u';
        if (key == 's')
            plan->script = script_names[cli_choice(script_names)];
        else if (key == 'w')
            choices.width = cli_integer(0, 1000);
        else if (key == 'J')
            plan->jobs = (size_t)cli_integer(1, DECODE_MAX_JOBS);
        else if (demod_options_take(&choices.demod, key) && key != DEMOD_DEVICE)
            pass_option(&plan->demod, key);
    }
    demod_options_check(&choices.demod);
    return choices;
}

static void choose_paths(struct decode_plan *plan, const char *const *device, int count,
                         char **paths)
{
    static const char *const standard[] = {"-"};
    int from_standard = 0;
    for (int i = 0; i < count; i++)
        from_standard += strcmp(paths[i], "-") == 0;
    if (from_standard > 1)
        cli_usage("standard input can be read only once");
    if (*device && count > 0)
        cli_usage("--device takes the place of files");
    if (!*device && count == 0 && isatty(STDIN_FILENO))
        cli_usage("name a recording");
    plan->device = *device;
    plan->paths = *device ? device : count > 0 ? (const char *const *)paths : standard;
    plan->path_count = (size_t)MAX(count, 1);
}

static void choose_printer(struct pipeline *print, const struct choices *choices)
{
    if (choices->json && (choices->details || choices->width))
        cli_usage("--details and --width shape text, and do not go with --json");
    if (choices->json)
        return;
    pipeline_add(print, "nvx-print");
    pipeline_argument(print, "--fragments");
    if (!choices->details)
        pipeline_argument(print, "--bare");
    if (choices->details || choices->width) {
        pipeline_argument(print, "--width");
        pipeline_argument(print, "%lld", choices->width);
    }
}

int main(int argc, char **argv)
{
    struct decode_plan plan = {.jobs = processors()};
    pipeline_add(&plan.demod, "nvx-demod");
    struct choices choices = read_options(&plan, argc, argv);
    choose_paths(&plan, &choices.demod.audio.device, argc - optind, argv + optind);
    choose_printer(&plan.print, &choices);

    int status = 0;
    if (choices.dry_run)
        decode_show(&plan);
    else
        status = decode_run(&plan);
    pipeline_free(&plan.demod);
    pipeline_free(&plan.print);
    return status;
}
