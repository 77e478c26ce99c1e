#include "cli/error.h"

#include "base/buffer.h"
#include "base/utf8.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const char *program_name;
static int status;

void cli_set_name(const char *name)
{
    program_name = name;
}

static void report(const char *format, va_list arguments)
{
    char text[1024];
    struct buffer line = {0};
    vsnprintf(text, sizeof text, format, arguments);
    buffer_printf(&line, "%s: ", program_name ? program_name : program_invocation_short_name);
    const char *at = text;
    for (uint32_t character; (character = utf8_next(&at));)
        buffer_add_char(&line, utf8_is_control(character) ? '?' : character);
    fprintf(stderr, "%s\n", line.failed ? "out of memory" : buffer_text(&line));
    buffer_free(&line);
}

#define REPORT(format)                                                                             \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        report(format, arguments);                                                                 \
        va_end(arguments);                                                                         \
    } while (0)

void cli_note(const char *format, ...)
{
    REPORT(format);
}

void cli_error(const char *format, ...)
{
    REPORT(format);
    status = EXIT_FAILURE;
}

void cli_fail(const char *format, ...)
{
    REPORT(format);
    exit(EXIT_FAILURE);
}

void cli_usage(const char *format, ...)
{
    REPORT(format);
    fprintf(stderr, "Try '%s --help'.\n", program_name);
    exit(EXIT_USAGE);
}

void *cli_allocated(void *memory)
{
    if (!memory)
        cli_fail("out of memory");
    return memory;
}

int cli_status(void)
{
    return status;
}
