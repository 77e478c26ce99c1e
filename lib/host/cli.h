/* What every program shares: options, --help, --version, complaints and the exit status. */
#ifndef NVX_HOST_CLI_H
#define NVX_HOST_CLI_H

#include "base/util.h"

#include <stddef.h>

enum { EXIT_USAGE = 2, CLI_DONE = -1 };

struct cli_option {
    int key;           /* what cli_next returns for it: 1 to 255 */
    const char *name;  /* without the dashes */
    const char *value; /* its argument as --help names it, or NULL */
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
long long cli_integer(long long least, long long most);
double cli_real(double least, double most);
double cli_khz(void);
double cli_time(void);
int cli_choice(const char *const *choices); /* its index; choices ends with NULL */

/* One line on standard error, after the program's name. Control characters show as '?'. */
void cli_note(const char *format, ...) PRINTF_LIKE(1, 2);
void cli_error(const char *format, ...) PRINTF_LIKE(1, 2);           /* goes on, to exit with 1 */
_Noreturn void cli_fail(const char *format, ...) PRINTF_LIKE(1, 2);  /* exits with 1 */
_Noreturn void cli_usage(const char *format, ...) PRINTF_LIKE(1, 2); /* exits with 2 */

/* Returns memory, or fails if it is NULL. */
void *cli_allocated(void *memory) __attribute__((returns_nonnull));

/* What main returns: 1 after any cli_error, else 0. */
int cli_status(void);

#endif
