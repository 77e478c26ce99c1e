/* Runs the receiver on recordings. */
#include "audio/demod_options.h"
#include "batch.h"
#include "config/state_options.h"
#include "message/script.h"

#include <getopt.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

enum {
    OPTION_JSON = 1,
    OPTION_CSV,
    OPTION_DETAILS,
    OPTION_WIDTH,
    OPTION_SCRIPT,
    OPTION_UNFRAMED,
    OPTION_MERGE,
    OPTION_JOBS,
    OPTION_DRY_RUN
};

static const struct cli_option options[] = {
    {OPTION_JSON, "json", NULL, "write records, not text"},
    {OPTION_CSV, "csv", NULL, "write one table for a spreadsheet"},
    {OPTION_DETAILS, "details", NULL, "show the frequency, time and error rate of each message"},
    {OPTION_WIDTH, "width", "N", "wrap the text at N columns"},
    {OPTION_SCRIPT, "script", "NAME", "latin, cyrillic or chinese (latin; chinese on 486 kHz)"},
    {OPTION_UNFRAMED, "unframed", NULL, "treat text without a header as a message, as on HF"},
    {OPTION_MERGE, "merge", NULL, "join the repeats in all files, and show each message once"},
    {OPTION_JOBS, "jobs", "N", "recordings to decode at once (one for each processor)"},
    {OPTION_DRY_RUN, "dry-run", NULL, "print the pipelines, and run nothing"},
    POSITION_OPTIONS,
    DEMOD_OPTIONS,
    {0},
};

static const struct cli_program program = {"nvx-decode", "[OPTION...] [FILE|FOLDER...]",
                                           "Shows the NAVTEX messages in recordings.", options};

struct arguments {
    bool json, csv, details, dry_run;
    long long width;
    const char *position, *navarea;
    struct demod_options demod;
};

static size_t processors(void)
{
    cpu_set_t set;
    int count = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    return (size_t)MIN(count, DECODE_MAX_JOBS);
}

static bool applies_to_every_file(int key)
{
    return key != DEMOD_DEVICE && key != DEMOD_RATE && key != DEMOD_PARTS && key != DEMOD_ALL;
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

static struct arguments read_options(struct decode_plan *plan, int argc, char **argv)
{
    struct arguments arguments = {.demod = demod_options_default()};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        arguments.json |= key == OPTION_JSON;
        arguments.csv |= key == OPTION_CSV;
        arguments.details |= key == OPTION_DETAILS;
        arguments.dry_run |= key == OPTION_DRY_RUN;
        plan->merge |= key == OPTION_MERGE;
        plan->unframed |= key == OPTION_UNFRAMED;
        if (state_options_take(&STATE_OPTIONS_NONE, key))
            *(key == STATE_OPTION_POSITION ? &arguments.position : &arguments.navarea) = cli_text();
        else if (key == OPTION_SCRIPT)
            plan->script = script_names[cli_choice(script_names)];
        else if (key == OPTION_WIDTH)
            arguments.width = cli_integer(0, 1000);
        else if (key == OPTION_JOBS)
            plan->jobs = (size_t)cli_integer(1, DECODE_MAX_JOBS);
        else if (demod_options_take(&arguments.demod, key) && applies_to_every_file(key))
            pass_option(&plan->demod, key);
    }
    /* Only the details show the sender. */
    arguments.details |= !arguments.json && cli_given("position navarea");
    return arguments;
}

static void find_recordings(struct decode_plan *plan, struct demod_options *demod,
                            const char *const *operands, size_t count)
{
    const struct audio_request *audio = &demod->audio;
    size_t from_stdin = 0;
    bool has_folder = false, takes_rate = false;
    for (size_t i = 0; i < count; i++) {
        from_stdin += strcmp(operands[i], "-") == 0;
        has_folder |= is_folder(operands[i]);
        takes_rate |= audio_takes_rate(operands[i]);
    }
    demod_options_check(demod, has_folder || takes_rate);
    if (from_stdin > 1)
        cli_usage("standard input can be read only once");
    if (audio->device && count > 0)
        cli_usage("give either --device or files, not both");
    if (!audio->device && count == 0 && isatty(STDIN_FILENO))
        cli_usage("name a recording or a folder");
    plan->demod_options = demod;
    plan->names_files = has_folder || count > 1;
    recordings_find(&plan->recordings,
                    count           ? operands
                    : audio->device ? &audio->device
                                    : &audio->path,
                    MAX(count, 1),
                    &(struct recordings_options){
                        .audio = *audio, .skip_folder = demod->save, .all_parts = demod->parts});
}

static void choose_printer(struct pipeline *print, const struct arguments *arguments)
{
    if (arguments->json && (arguments->details || arguments->width))
        cli_usage("--details and --width apply to text, and cannot be used with --json");
    if (arguments->csv && (arguments->json || arguments->details || arguments->width))
        cli_usage("--csv cannot be used with --json, --details or --width");
    bool names_senders = arguments->position || arguments->navarea;
    if (arguments->json && !names_senders)
        return;
    pipeline_add(print, arguments->json ? "nvx-filter" : "nvx-print");
    pipeline_option(print, "position", arguments->position);
    pipeline_option(print, "navarea", arguments->navarea);
    if (arguments->json) {
        pipeline_argument(print, "--senders");
        return;
    }
    pipeline_argument(print, "--calls");
    pipeline_argument(print, "--fragments");
    if (!arguments->details)
        pipeline_argument(print, arguments->csv ? "--csv" : "--bare");
    if (arguments->details || arguments->width) {
        pipeline_argument(print, "--width");
        pipeline_argument(print, "%lld", arguments->width);
    }
}

int main(int argc, char **argv)
{
    struct decode_plan plan = {.jobs = processors()};
    pipeline_add(&plan.demod, "nvx-demod");
    pipeline_argument(&plan.demod, "--all");
    struct arguments arguments = read_options(&plan, argc, argv);
    if (plan.merge) {
        if (arguments.demod.audio.device)
            cli_usage("--merge waits for the end of the input; for a sound card, use nvx-receive");
        pipeline_add(&plan.print, "nvx-merge");
        pipeline_argument(&plan.print, "--once");
    }
    plan.one_output = plan.merge || arguments.csv;
    choose_printer(&plan.print, &arguments);
    plan.bare = !arguments.json && !arguments.csv && !arguments.details;
    find_recordings(&plan, &arguments.demod, (const char *const *)argv + optind,
                    (size_t)(argc - optind));

    if (arguments.dry_run)
        decode_dry_run(&plan);
    int status = arguments.dry_run ? cli_status() : decode_run(&plan);
    recordings_free(&plan.recordings);
    pipeline_free(&plan.demod);
    pipeline_free(&plan.print);
    return status;
}
