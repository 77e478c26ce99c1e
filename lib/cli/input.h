/*
 * Text input: the files named as operands, one after another, or standard input. Lines end in LF,
 * CR LF, CR CR LF or CR, and come as UTF-8 (base/encoding.h). What cannot be read is reported, and
 * the rest goes on.
 */
#ifndef NVX_CLI_INPUT_H
#define NVX_CLI_INPUT_H

#include "base/util.h"

#include <stdbool.h>
#include <stddef.h>

enum { INPUT_MAX_LINE = 1 << 20 }; /* in bytes; a longer one is reported and skipped */

struct input;

struct line {
    char *text; /* without its line end, with a NUL; the caller's until the next call */
    size_t length;
    bool unfinished; /* more of this line is to come: see input_allow_partial_lines */
};

/* No paths, or "-", means standard input. The paths must outlive the input. */
struct input *input_open(int count, char *const *paths);
struct input *input_open_fd(int fd, const char *name); /* takes the descriptor over */
void input_close(struct input *input);

/*
 * For plain streams, which need not have lines: a line that does not begin with '{' is handed out
 * in pieces as it arrives, and may be of any length. A piece may end inside a UTF-8 sequence.
 */
void input_allow_partial_lines(struct input *input);

/* Converts the files from this encoding, unless they have a byte-order mark. */
void input_set_encoding(struct input *input, const char *name);

/* Waits for the next line. False at the end. */
bool input_line(struct input *input, struct line *line);

/*
 * For a poll loop: when input_fd is readable, call input_fill once and then input_take until it is
 * false. input_fd is -1 once all is read.
 */
int input_fd(const struct input *input);
void input_fill(struct input *input);
bool input_take(struct input *input, struct line *line);

/* Reports a fault in the line last handed out, as "FILE: line N: ...", through cli_error. */
void input_error(const struct input *input, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * The same for a line that is not of the kind that the program reads. If the file begins so, it was
 * probably given to the wrong program: it gets one report, which says what reads recordings or else
 * gives the advice, and its other lines are not reported until input_accept is called.
 */
void input_reject(struct input *input, const struct line *line, const char *fault,
                  const char *advice);
void input_accept(struct input *input);

/* Reports that the file is a recording, if this is its first line and it begins as one does. */
bool input_reject_recording(struct input *input, const struct line *line);

#endif
