#include "cli/input.h"

#include "base/encoding.h"
#include "cli/error.h"
#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct input {
    char *const *paths; /* those still to open */
    int paths_left;
    bool partial_lines;

    int fd;
    const char *name;
    bool file_ended;
    struct encoding encoding;
    struct buffer text;
    size_t start, scanned; /* in text: the next line, and how far it is known to have no end */
    unsigned long long line_number, unreported_line;
    bool after_cr, in_line, skipping;
    bool continued; /* the line last handed out is not the start of one */
    enum { CONTENT_UNKNOWN, CONTENT_ACCEPTED, CONTENT_TEXT, CONTENT_RECORDING } content;
};

static void close_file(struct input *input)
{
    if (input->fd > STDIN_FILENO)
        close(input->fd);
    input->fd = -1;
}

static void open_next_file(struct input *input)
{
    close_file(input);
    while (input->fd < 0 && input->paths_left > 0) {
        const char *path = *input->paths++;
        bool standard = strcmp(path, "-") == 0;
        input->paths_left--;
        input->name = standard ? "standard input" : path;
        output_flush(); /* opening a named pipe waits for its writer */
        input->fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
        input->line_number = input->unreported_line = 0;
        input->content = CONTENT_UNKNOWN;
        if (input->fd < 0)
            cli_error("%s: %s", path, strerror(errno));
    }
    input->file_ended = input->after_cr = input->in_line = input->skipping = false;
}

struct input *input_open_fd(int fd, const char *name)
{
    struct input *input = cli_allocated(calloc(1, sizeof *input));
    input->fd = fd;
    input->name = name;
    return input;
}

struct input *input_open(int count, char *const *paths)
{
    static char *const standard[] = {"-"};
    struct input *input = input_open_fd(-1, "");
    input->paths = count > 0 ? paths : standard;
    input->paths_left = MAX(count, 1);
    open_next_file(input);
    return input;
}

void input_close(struct input *input)
{
    if (!input)
        return;
    close_file(input);
    encoding_finish(&input->encoding, &input->text);
    buffer_free(&input->text);
    free(input);
}

void input_allow_partial_lines(struct input *input)
{
    input->partial_lines = true;
}

void input_set_encoding(struct input *input, const char *name)
{
    input->encoding.name = name;
}

int input_fd(const struct input *input)
{
    return input->fd;
}

void input_fill(struct input *input)
{
    if (input->fd < 0 || input->file_ended)
        return;
    buffer_drop_front(&input->text, input->start);
    input->scanned -= input->start;
    input->start = 0;

    char bytes[1 << 16];
    ssize_t count = read(input->fd, bytes, sizeof bytes);
    if (count > 0) {
        encoding_feed(&input->encoding, bytes, (size_t)count, &input->text);
    } else if (count == 0 || (errno != EINTR && errno != EAGAIN)) {
        if (count < 0)
            cli_error("%s: %s", input->name, strerror(errno));
        encoding_finish(&input->encoding, &input->text);
        input->file_ended = true;
    }
    if (input->text.failed)
        cli_fail("out of memory");
}

/* Moves scanned to the end of the line that begins at start. False if it has not come yet. */
static bool find_line_end(struct input *input)
{
    const char *bytes = input->text.bytes;
    if (input->after_cr && input->start < input->text.length) {
        /* Teleprinters end a line with CR CR LF, and so does a file that was converted twice. */
        size_t second_cr = bytes[input->start] == '\r';
        if (input->start + second_cr == input->text.length && !input->file_ended)
            return false;
        input->after_cr = false;
        if (bytes[input->start + second_cr] == '\n')
            input->scanned = input->start += second_cr + 1;
    }
    while (input->scanned < input->text.length) {
        input->scanned += strcspn(bytes + input->scanned, "\r\n");
        if (bytes[input->scanned])
            return true;
        input->scanned += input->scanned < input->text.length; /* a NUL in the line */
    }
    return false;
}

bool input_take(struct input *input, struct line *line)
{
    for (;;) {
        bool has_end = find_line_end(input);
        size_t length = input->scanned - input->start;
        if (!has_end && length == 0) {
            if (input->file_ended)
                open_next_file(input);
            return false;
        }
        char *text = input->text.bytes + input->start;
        bool finished = has_end || input->file_ended;
        bool plain = input->partial_lines && (input->in_line || text[0] != '{');
        bool too_long = input->skipping || (!plain && length > INPUT_MAX_LINE);
        if (!finished && !plain && !too_long)
            return false;

        input->line_number += !input->in_line;
        input->continued = input->in_line;
        if (too_long && !input->skipping && input->content != CONTENT_RECORDING)
            input_error(input, "longer than %d bytes", INPUT_MAX_LINE);
        input->skipping = too_long && !finished;
        input->in_line = !finished;
        input->after_cr = text[length] == '\r';
        input->start = input->scanned += has_end;
        text[length] = '\0';
        *line = (struct line){text, length, !finished};
        if (!too_long)
            return true;
    }
}

bool input_line(struct input *input, struct line *line)
{
    while (!input_take(input, line)) {
        if (input->fd < 0)
            return false;
        output_before_read(input->fd);
        poll(&(struct pollfd){.fd = input->fd, .events = POLLIN}, 1, -1);
        input_fill(input);
    }
    return true;
}

void input_error(const struct input *input, const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cli_error("%s: line %llu: %s", input->name, input->line_number, text);
}

static bool begins_recording(const struct line *line)
{
    static const struct {
        size_t offset;
        const char *bytes;
    } signatures[] = {{0, "RIFF"},
                      {0, "RF64"},
                      {0, "fLaC"},
                      {0, "OggS"},
                      {0, "ID3"},
                      {4, "ftyp"},
                      {0, "\x1A\x45\xDF\xA3"},
                      {0, "\xFF\xFB"}};
    for (size_t i = 0; i < COUNT(signatures); i++) {
        size_t offset = signatures[i].offset, length = strlen(signatures[i].bytes);
        if (line->length >= offset + length &&
            memcmp(line->text + offset, signatures[i].bytes, length) == 0)
            return true;
    }
    return false;
}

bool input_reject_recording(struct input *input, const struct line *line)
{
    if (input->line_number != 1 || input->continued || !begins_recording(line))
        return false;
    cli_error("%s: this is a recording; decode it with nvx-decode --json, or with nvx-demod",
              input->name);
    input->content = CONTENT_RECORDING;
    return true;
}

void input_reject(struct input *input, const struct line *line, const char *fault,
                  const char *advice)
{
    if (input->content == CONTENT_RECORDING || input_reject_recording(input, line))
        return;
    if (input->content == CONTENT_ACCEPTED || line->text[strspn(line->text, " \t")] == '{') {
        input_error(input, "%s", fault);
    } else if (input->content == CONTENT_UNKNOWN) {
        input_error(input, "%s; %s", fault, advice);
        input->content = CONTENT_TEXT;
    } else {
        input->unreported_line = input->line_number;
    }
}

void input_accept(struct input *input)
{
    if (input->content == CONTENT_TEXT && input->unreported_line > 0)
        cli_error("%s: line %llu: the plain text up to this line was skipped too", input->name,
                  input->unreported_line);
    input->content = CONTENT_ACCEPTED;
}
