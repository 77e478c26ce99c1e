#include "host/cli.h"
#include "host/letters.h"
#include "service/filtering.h"

#include <getopt.h>

enum { STATE = 1, PORT, STATIONS, SUBJECTS, KHZ, SAVE, RESET, SHOW, WHY };

static const struct cli_program program = {
    "nvx-filter",
    "[OPTION]... [FILE]...",
    "Passes the messages that are chosen, readable and not repeats.",
    (const struct cli_option[]){
        {STATE, "state", "DIR", "keep choices and identities in this folder"},
        {PORT, "port", "PORT", "store (the default), printer or ins"},
        {STATIONS, "stations", "LETTERS", "choose these stations (default A-Z)"},
        {SUBJECTS, "subjects", "LETTERS", "choose these subjects (default ABCDEFHJKLVZ)"},
        {KHZ, "khz", "KHZ", "the choice is for this frequency only"},
        {SAVE, "save", NULL, "save the choice, and read nothing"},
        {RESET, "reset", NULL, "forget the saved choice, and read nothing"},
        {SHOW, "show", NULL, "list what is chosen and excluded, and read nothing"},
        {WHY, "why", NULL, "say why each message is dropped"},
        {0},
    },
};

struct options {
    const char *state;
    struct choices choices;
    bool port_given, save, reset, show, why;
};

static uint32_t subjects_option(void)
{
    char kept[LETTERS_SIZE];
    uint32_t subjects = letters_option("subjects");
    if (SUBJECTS_KEPT & ~subjects)
        cli_note("subjects A, B, D and L cannot be excluded: keeping %s too",
                 mask_format_letters(SUBJECTS_KEPT & ~subjects, kept));
    return subjects;
}

static struct options read_options(int argc, char **argv)
{
    struct options options = {.choices.mask = {MASKS_AS_IT_IS, MASKS_AS_IT_IS}};
    struct mask *mask = &options.choices.mask;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == STATE)
            options.state = cli_text();
        else if (key == PORT)
            options.choices.port = (enum mask_port)cli_choice(masks_port_names);
        else if (key == STATIONS)
            mask->stations = letters_option("stations");
        else if (key == SUBJECTS)
            mask->subjects = subjects_option();
        else if (key == KHZ)
            options.choices.khz = cli_khz();
        options.port_given |= key == PORT;
        options.save |= key == SAVE;
        options.reset |= key == RESET;
        options.show |= key == SHOW;
        options.why |= key == WHY;
    }
    if (options.save && mask->stations == MASKS_AS_IT_IS && mask->subjects == MASKS_AS_IT_IS)
        cli_usage("--save needs --stations or --subjects");
    if ((options.save || options.reset || options.show) && optind < argc)
        cli_usage("--save, --reset and --show read no files");
    if (mask->stations == 0)
        cli_note("no station is chosen, so no warning will pass");
    return options;
}

static void manage(const struct options *options)
{
    struct state *state = state_open(options->state);
    struct choices choices = options->choices;
    if (options->reset)
        masks_reset(state, choices.port, choices.khz);
    if (options->save)
        choices_save(&choices, state);
    if (options->save && !state_is_named(options->state))
        cli_note("to use this choice, run nvx-filter with --state %s", state_folder(state));

    /* After a change, show what was really saved. */
    if (options->save)
        choices.mask = (struct mask){MASKS_AS_IT_IS, MASKS_AS_IT_IS};
    bool one_port = options->port_given || options->save || options->reset ||
                    choices.mask.stations != MASKS_AS_IT_IS ||
                    choices.mask.subjects != MASKS_AS_IT_IS;
    for (choices.port = MASK_STORE; options->show && choices.port < MASK_PORTS; choices.port++)
        if (!one_port || choices.port == options->choices.port)
            choices_show(&choices, state);
    state_close(state);
}

int main(int argc, char **argv)
{
    struct options options = read_options(argc, argv);
    if (options.save || options.reset || options.show) {
        manage(&options);
        return cli_status();
    }
    struct intake intake;
    struct state *state = state_open_if_named(options.state);
    intake_open(&intake, argc - optind, argv + optind);
    filtering_run(&intake, state, &options.choices, options.why);
    intake_close(&intake);
    state_close(state);
    return cli_status();
}
