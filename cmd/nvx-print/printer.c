#include "printer.h"

#include "base/utf8.h"
#include "cli/error.h"
#include "process/pipeline.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <linux/lp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

struct printer {
    struct printer_options options;
    iconv_t converter;
    struct pipeline spooler;

    int fd;
    enum { PORT_FILE, PORT_PIPE, PORT_SERIAL, PORT_LP } port;
    struct buffer page;
    size_t written;
    bool charset_reported;
    char fault[256];
};

struct printer *printer_create(const struct printer_options *options)
{
    iconv_t converter = iconv_open(options->charset ? options->charset : "ASCII", "UTF-8");
    if (converter == (iconv_t)-1)
        cli_usage("--charset takes a name from 'iconv -l', not '%s'", options->charset);
    struct printer *printer = cli_allocated(calloc(1, sizeof *printer));
    *printer = (struct printer){.options = *options, .converter = converter, .fd = -1};
    if (options->command) {
        pipeline_add(&printer->spooler, "/bin/sh");
        pipeline_argument(&printer->spooler, "-c");
        pipeline_argument(&printer->spooler, "%s", options->command);
    }
    return printer;
}

static size_t bytes_waiting(const struct printer *printer)
{
    int count = 0;
    if (printer->port == PORT_SERIAL || printer->port == PORT_PIPE)
        ioctl(printer->fd, printer->port == PORT_SERIAL ? TIOCOUTQ : FIONREAD, &count);
    return (size_t)count;
}

static void close_port(struct printer *printer)
{
    if (printer->fd < 0)
        return;
    /* close(2) would block on unsent bytes. Their page is printed again. */
    if (printer->port == PORT_SERIAL && bytes_waiting(printer) > 0)
        tcflush(printer->fd, TCOFLUSH);
    close(printer->fd);
    printer->fd = -1;
}

void printer_destroy(struct printer *printer)
{
    pipeline_free(&printer->spooler);
    close_port(printer);
    iconv_close(printer->converter);
    buffer_free(&printer->page);
    free(printer);
}

static bool set_fault(struct printer *printer, const char *cause)
{
    const char *name =
        printer->options.command ? printer->options.command : printer->options.device;
    snprintf(printer->fault, sizeof printer->fault, "%.160s: %s", name, cause);
    return false;
}

static bool open_port(struct printer *printer)
{
    const struct printer_options *options = &printer->options;
    struct stat file;
    printer->fd = serial_open(options->device, O_WRONLY | O_APPEND, options->baud, options->flow);
    if (printer->fd < 0 || fstat(printer->fd, &file) != 0)
        return set_fault(printer, strerror(errno));
    printer->port = isatty(printer->fd)      ? PORT_SERIAL
                    : S_ISCHR(file.st_mode)  ? PORT_LP
                    : S_ISFIFO(file.st_mode) ? PORT_PIPE
                                             : PORT_FILE;
    return true;
}

static short poll_now(int fd)
{
    struct pollfd port = {.fd = fd, .events = POLLOUT};
    poll(&port, 1, 0);
    return port.revents;
}

static bool is_healthy(struct printer *printer)
{
    int status = 0;
    if (poll_now(printer->fd) & (POLLERR | POLLHUP)) {
        close_port(printer);
        return set_fault(printer, "disconnected");
    }
    if (printer->port == PORT_LP && ioctl(printer->fd, LPGETSTATUS, &status) == 0 &&
        (status & LP_POUTPA))
        return set_fault(printer, "out of paper");
    return true;
}

bool printer_ready(struct printer *printer)
{
    return printer->options.command ||
           ((printer->fd >= 0 || open_port(printer)) && is_healthy(printer));
}

static void add_converted(struct printer *printer, uint32_t character)
{
    char from[UTF8_MAX], to[32], *in = from, *out = to;
    size_t left = utf8_encode(character, from), room = sizeof to;
    if (iconv(printer->converter, &in, &left, &out, &room) != (size_t)-1) {
        buffer_add(&printer->page, to, sizeof to - room);
        return;
    }
    buffer_add_text(&printer->page, "*");
    if (!printer->charset_reported)
        cli_note("characters outside the printer's character set are printed as *; see --charset");
    printer->charset_reported = true;
}

static void start_spooler(struct printer *printer)
{
    int ends[2];
    pipeline_pipe(ends);
    pipeline_start(&printer->spooler, ends[0], STDERR_FILENO, STDERR_FILENO);
    close(ends[0]);
    printer->fd = ends[1];
    fcntl(printer->fd, F_SETFL, O_NONBLOCK);
}

void printer_begin(struct printer *printer, const char *text)
{
    /* A real printer needs CR LF, and could take bytes of UTF-8 for control codes. */
    bool real = printer->port == PORT_SERIAL || printer->port == PORT_LP;
    buffer_truncate(&printer->page, 0);
    printer->written = 0;
    for (uint32_t character; (character = utf8_next(&text));) {
        if (real && character == '\n')
            add_converted(printer, '\r');
        if (real || printer->options.charset)
            add_converted(printer, character);
        else
            buffer_add_char(&printer->page, character);
    }
    if (printer->page.failed)
        cli_fail("out of memory");
    if (printer->options.command)
        start_spooler(printer);
}

static bool write_some(struct printer *printer)
{
    size_t left = printer->page.length - printer->written;
    ssize_t count = left ? write(printer->fd, printer->page.bytes + printer->written, left) : 0;
    if (count >= 0)
        printer->written += (size_t)count;
    if (count >= 0 || errno == EAGAIN || errno == EINTR)
        return true;
    set_fault(printer,
              errno == ENOSPC && printer->port == PORT_LP ? "out of paper" : strerror(errno));
    close_port(printer);
    return false;
}

static void step_device(struct printer *printer, struct printer_progress *progress)
{
    if (!write_some(printer) || !is_healthy(printer)) {
        progress->state = PRINTER_FAILED;
        return;
    }
    progress->taken = printer->written - MIN(bytes_waiting(printer), printer->written);
    /* The last write to a USB printer is complete only when the device is writable again. */
    if (progress->taken == printer->page.length &&
        (printer->port != PORT_LP || (poll_now(printer->fd) & POLLOUT)))
        progress->state = PRINTER_DONE;
}

static void step_spooler(struct printer *printer, struct printer_progress *progress)
{
    if (printer->fd >= 0 && write_some(printer) && printer->written == printer->page.length)
        close_port(printer);
    progress->taken = printer->written;
    if (pipeline_reap(&printer->spooler) > 0)
        return;
    close_port(printer);
    int status = pipeline_wait(&printer->spooler, NULL);
    char cause[32];
    snprintf(cause, sizeof cause, "exit status %d", status);
    set_fault(printer, status != 0 ? cause : "did not read the message");
    progress->state =
        status == 0 && printer->written == printer->page.length ? PRINTER_DONE : PRINTER_FAILED;
}

struct printer_progress printer_step(struct printer *printer)
{
    struct printer_progress progress = {.state = PRINTER_BUSY};
    if (printer->options.command)
        step_spooler(printer, &progress);
    else
        step_device(printer, &progress);
    progress.written = printer->written;
    return progress;
}

const char *printer_fault(const struct printer *printer)
{
    return printer->fault;
}
