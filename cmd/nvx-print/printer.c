#include "printer.h"

#include "base/buffer.h"
#include "base/utf8.h"
#include "cli/error.h"
#include "process/pipeline.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <linux/lp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

/*
 * Linux's usblp driver reports a failed transfer only to a write that blocks, so a child process
 * does the writing. Its blocks are small, so that the progress of a slow printer can be seen.
 */
static const char LP_WRITER[] = "exec dd bs=256 2>/dev/null";

struct printer {
    struct printer_options options;
    iconv_t converter;
    struct pipeline writer; /* runs once for each page: the spool command, or dd for PORT_LP */
    int writer_fd;          /* its input, or -1 */

    int fd; /* the device, or -1 */
    enum { PORT_FILE, PORT_PIPE, PORT_SERIAL, PORT_LP, PORT_OTHER_DEVICE } port;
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
    *printer =
        (struct printer){.options = *options, .converter = converter, .writer_fd = -1, .fd = -1};
    pipeline_add(&printer->writer, "/bin/sh");
    pipeline_argument(&printer->writer, "-c");
    pipeline_argument(&printer->writer, "%s", options->command ? options->command : LP_WRITER);
    return printer;
}

static size_t bytes_waiting(const struct printer *printer)
{
    int count = 0;
    if (printer->writer_fd >= 0)
        ioctl(printer->writer_fd, FIONREAD, &count);
    else if (printer->port == PORT_SERIAL || printer->port == PORT_PIPE)
        ioctl(printer->fd, printer->port == PORT_SERIAL ? TIOCOUTQ : FIONREAD, &count);
    return (size_t)count;
}

static void close_writer_input(struct printer *printer)
{
    if (printer->writer_fd >= 0)
        close(printer->writer_fd);
    printer->writer_fd = -1;
}

static void stop_writer(struct printer *printer)
{
    pipeline_signal(&printer->writer, SIGKILL);
    pipeline_wait(&printer->writer, NULL);
    close_writer_input(printer);
}

static void close_port(struct printer *printer)
{
    stop_writer(printer);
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
    close_port(printer);
    pipeline_free(&printer->writer);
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

static bool is_line_printer(int fd)
{
    return ioctl(fd, LPGETSTATUS, &(int){0}) == 0 || errno == EIO;
}

static bool open_port(struct printer *printer)
{
    const struct printer_options *options = &printer->options;
    struct stat file;
    printer->fd = serial_open(options->device, O_WRONLY | O_APPEND);
    if (printer->fd < 0 || fstat(printer->fd, &file) != 0)
        return set_fault(printer, serial_error(errno));
    printer->port = isatty(printer->fd)            ? PORT_SERIAL
                    : S_ISFIFO(file.st_mode)       ? PORT_PIPE
                    : !S_ISCHR(file.st_mode)       ? PORT_FILE
                    : is_line_printer(printer->fd) ? PORT_LP
                                                   : PORT_OTHER_DEVICE;
    if (printer->port == PORT_LP)
        fcntl(printer->fd, F_SETFL, 0);
    /* Flow control must work before the first page. */
    if (serial_acquire(printer->fd, options->baud, options->flow))
        serial_release(printer->fd);
    return true;
}

/* Whether the path no longer names the open file, as when a log file has been rotated. */
static bool is_replaced(const struct printer *printer)
{
    struct stat named, open;
    return stat(printer->options.device, &named) != 0 || fstat(printer->fd, &open) != 0 ||
           named.st_dev != open.st_dev || named.st_ino != open.st_ino;
}

static bool is_healthy(struct printer *printer)
{
    int status = 0;
    if (poll(&(struct pollfd){.fd = printer->fd}, 1, 0) > 0) {
        close_port(printer);
        return set_fault(printer, "disconnected");
    }
    if (printer->port != PORT_LP || ioctl(printer->fd, LPGETSTATUS, &status) != 0)
        return true;
    const char *cause = status & LP_POUTPA       ? "out of paper"
                        : !(status & LP_PSELECD) ? "off line"
                        : !(status & LP_PERRORP) ? "the printer reports an error"
                                                 : NULL;
    return !cause || set_fault(printer, cause);
}

bool printer_ready(struct printer *printer)
{
    if (printer->fd >= 0 && is_replaced(printer))
        close_port(printer);
    return printer->options.command ||
           ((printer->fd >= 0 || open_port(printer)) && is_healthy(printer));
}

static void add_converted(struct printer *printer, uint32_t character)
{
    char from[UTF8_MAX], to[32], *in = from, *out = to;
    size_t left = utf8_encode(character, from), capacity = sizeof to;
    if (iconv(printer->converter, &in, &left, &out, &capacity) != (size_t)-1) {
        buffer_add(&printer->page, to, sizeof to - capacity);
        return;
    }
    buffer_add_text(&printer->page, "*");
    if (!printer->charset_reported)
        cli_note("characters outside the printer's character set are printed as *; see --charset");
    printer->charset_reported = true;
}

static void start_writer(struct printer *printer)
{
    int ends[2];
    stop_writer(printer);
    pipeline_pipe(ends);
    pipeline_start(&printer->writer, ends[0], printer->fd >= 0 ? printer->fd : STDERR_FILENO,
                   STDERR_FILENO);
    close(ends[0]);
    printer->writer_fd = ends[1];
    fcntl(printer->writer_fd, F_SETFL, O_NONBLOCK);
}

static bool uses_writer(const struct printer *printer)
{
    return printer->options.command || printer->port == PORT_LP;
}

void printer_begin(struct printer *printer, const char *text)
{
    /* A real printer needs CR LF, and could take bytes of UTF-8 for control codes. */
    bool real = printer->port != PORT_FILE && printer->port != PORT_PIPE;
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
    if (uses_writer(printer))
        start_writer(printer);
}

static bool write_some(struct printer *printer, int fd)
{
    size_t left = printer->page.length - printer->written;
    ssize_t count = left ? write(fd, printer->page.bytes + printer->written, left) : 0;
    if (count >= 0)
        printer->written += (size_t)count;
    return count >= 0 || errno == EAGAIN || errno == EINTR || set_fault(printer, strerror(errno));
}

/* A serial line is locked for one page at a time, so that two programs' pages never mix. */
static void step_device(struct printer *printer, struct printer_progress *progress)
{
    const struct printer_options *options = &printer->options;
    if (printer->written == 0 && !serial_acquire(printer->fd, options->baud, options->flow)) {
        progress->state = errno == EBUSY ? PRINTER_LOCKED : PRINTER_FAILED;
        set_fault(printer, serial_error(errno));
    } else if (!write_some(printer, printer->fd) || !is_healthy(printer)) {
        progress->state = PRINTER_FAILED;
    } else if (printer->written == printer->page.length && bytes_waiting(printer) == 0) {
        progress->state = PRINTER_DONE;
        serial_release(printer->fd);
    }
}

static void step_writer(struct printer *printer, struct printer_progress *progress)
{
    bool spools = printer->options.command != NULL;
    /* The pipe to dd stays open until it is empty, because it shows the progress. */
    if (printer->writer_fd >= 0 &&
        (!write_some(printer, printer->writer_fd) ||
         (printer->written == printer->page.length && (spools || bytes_waiting(printer) == 0))))
        close_writer_input(printer);
    bool running = pipeline_reap(&printer->writer) > 0;
    if (!spools && !is_healthy(printer)) {
        progress->state = PRINTER_FAILED;
        return;
    }
    if (running)
        return;
    int status = pipeline_wait(&printer->writer, NULL);
    char cause[32];
    snprintf(cause, sizeof cause, "exit status %d", status);
    set_fault(printer, !spools       ? "the transfer failed"
                       : status != 0 ? cause
                                     : "did not read the message");
    progress->state =
        status == 0 && printer->written == printer->page.length ? PRINTER_DONE : PRINTER_FAILED;
}

struct printer_progress printer_step(struct printer *printer)
{
    struct printer_progress progress = {.state = PRINTER_BUSY};
    if (uses_writer(printer))
        step_writer(printer, &progress);
    else
        step_device(printer, &progress);
    progress.written = printer->written;
    if (progress.state == PRINTER_FAILED)
        close_port(printer);
    else
        progress.taken = printer->written - MIN(bytes_waiting(printer), printer->written);
    return progress;
}

const char *printer_fault(const struct printer *printer)
{
    return printer->fault;
}
