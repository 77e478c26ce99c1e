/* Command-line options, with --help and --version. */
#ifndef NVX_CLI_OPTIONS_H
#define NVX_CLI_OPTIONS_H

#include "cli/error.h"

#include <stdbool.h>
#include <stddef.h>

enum { CLI_DONE = -1 };

struct cli_option {
    int key;           /* what cli_next returns for it: 1 to 255 */
    const char *name;  /* without the dashes */
    const char *value; /* its argument in --help, or NULL; "N..." if it may be repeated */
    const char *help;
};

struct cli_program {
    const char *name, *synopsis, *summary;
    const struct cli_option *options; /* ends with {0} */
};

/*
 * The key of the next option, with its argument in cli_text(); then CLI_DONE, with the operands
 * from argv[optind]. Answers --help, --version and unknown options itself.
 */
int cli_next(const struct cli_program *program, int argc, char **argv);

/* The argument of the option just returned. One out of range ends the program as wrong usage. */
const char *cli_text(void);
long long cli_integer(long long min, long long max);
double cli_real(double min, double max);
double cli_khz(void);
double cli_time(void);
int cli_choice(const char *const *choices); /* its index; choices ends with NULL */

/* The time that was given for an option, with "12h" and "yesterday" counted from now. */
double cli_time_of(const char *name, double now);

/* Whether any of these options has been given. The names are separated by spaces. */
bool cli_given(const char *names);

/* For each of them that was given, notes "--baud has no effect ", and then the reason. */
void cli_note_ignored(const char *names, const char *reason);

#endif
