/* Notes and errors on standard error, and the exit status. */
#ifndef NVX_CLI_ERROR_H
#define NVX_CLI_ERROR_H

#include "base/util.h"

enum { EXIT_USAGE = 2 };

/* The name that begins each line. cli_next sets it. */
void cli_set_name(const char *name);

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
