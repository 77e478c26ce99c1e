#include "progress.h"

#include "cli/clock.h"
#include "cli/output.h"
#include "render/wrap.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double INTERVAL_S = 0.2;

/* The terminal cuts the line at its edge while wrapping is off. */
#define ERASE "\r\033[K"
#define WRAP_OFF "\033[?7l"
#define WRAP_ON "\033[?7h"

struct progress progress_start(void)
{
    const char *terminal = getenv("TERM");
    return (struct progress){.enabled = isatty(STDERR_FILENO) &&
                                        !(terminal && strcmp(terminal, "dumb") == 0)};
}

void progress_show(struct progress *progress, const char *format, ...)
{
    if (!progress->enabled || clock_monotonic() < progress->not_before)
        return;
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct buffer line = {0};
    buffer_add_text(&line, ERASE WRAP_OFF);
    wrap_text(text, 0, &line);
    buffer_truncate(&line, strcspn(buffer_text(&line), "\n"));
    buffer_add_text(&line, WRAP_ON "\r");
    write_all(STDERR_FILENO, line.bytes, line.length);
    buffer_free(&line);
    progress->shown = true;
    progress->not_before = clock_monotonic() + INTERVAL_S;
}

void progress_clear(struct progress *progress)
{
    if (progress->shown)
        write_all(STDERR_FILENO, ERASE, strlen(ERASE));
    progress->shown = false;
    progress->not_before = clock_monotonic() + INTERVAL_S;
}
