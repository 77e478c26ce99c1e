#include "join.h"

#include "cli/error.h"
#include "cli/input.h"
#include "cli/output.h"

#include <poll.h>
#include <stdlib.h>

static void copy_lines(struct input *input)
{
    input_fill(input);
    for (struct line line; input_take(input, &line);) {
        output_write(line.text, line.length);
        output_write("\n", 1);
    }
    output_flush();
}

void join_lines(int count, char *const *paths)
{
    struct input **inputs = cli_allocated(calloc((size_t)count, sizeof(struct input *)));
    struct pollfd *fds = cli_allocated(calloc((size_t)count, sizeof *fds));
    for (int i = 0; i < count; i++)
        inputs[i] = input_open(1, &paths[i]);
    output_start_buffering();
    for (bool open = true; open;) {
        open = false;
        for (int i = 0; i < count; i++) {
            if (fds[i].revents)
                copy_lines(inputs[i]);
            fds[i] = (struct pollfd){.fd = input_fd(inputs[i]), .events = POLLIN};
            open |= fds[i].fd >= 0;
        }
        poll(fds, (nfds_t)count, open ? -1 : 0);
    }
    for (int i = 0; i < count; i++)
        input_close(inputs[i]);
    free(inputs);
    free(fds);
}
