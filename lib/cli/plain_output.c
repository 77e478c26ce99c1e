#include "cli/plain_output.h"

#include "cli/error.h"
#include "cli/output.h"

enum { MAX_HELD = 1 << 17 }; /* bytes: 20 minutes of bits, which is two time slots */

static void write_held(struct plain_output *output, int signal, size_t length)
{
    struct buffer *bytes = &output->held[signal].bytes;
    output_write(bytes->bytes, length);
    buffer_drop_front(bytes, length);
    output->held[signal].ended = 0;
    if (bytes->length == 0)
        buffer_free(bytes);
}

/* Writes all that has ended, and then lets a signal that has not ended go on. */
static void change_writer(struct plain_output *output)
{
    output->busy = false;
    for (int signal = 0; signal < MAX_SIGNALS; signal++)
        if (output->held[signal].ended > 0)
            write_held(output, signal, output->held[signal].ended);
    for (int signal = 0; signal < MAX_SIGNALS && !output->busy; signal++) {
        if (output->held[signal].bytes.length > 0) {
            write_held(output, signal, output->held[signal].bytes.length);
            output->busy = true;
            output->writer = signal;
        }
    }
}

void plain_output_write(struct plain_output *output, int signal, const char *bytes, size_t length,
                        bool end)
{
    if (length == 0 && !end)
        return;
    if (!output->busy || output->writer == signal) {
        output_write(bytes, length);
        output->busy = true;
        output->writer = signal;
        if (end)
            change_writer(output);
        return;
    }
    struct buffer *held = &output->held[signal].bytes;
    if (length > 0)
        buffer_add(held, bytes, length);
    if (held->failed)
        cli_fail("out of memory");
    if (end)
        output->held[signal].ended = held->length;
    if (held->length > MAX_HELD) { /* a signal that never ends must not hide the others */
        output_write("\n", 1);
        change_writer(output);
    }
}
