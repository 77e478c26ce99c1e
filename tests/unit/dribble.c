/* Copies input to a pipe in small writes, and lets the reader take each before the next. */
#include "check.h"

#include <poll.h>
#include <sched.h>
#include <stdbool.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool reader_is_behind(void)
{
    int waiting = 0;
    return ioctl(STDOUT_FILENO, FIONREAD, &waiting) == 0 && waiting > 0 &&
           poll(&(struct pollfd){.fd = STDOUT_FILENO}, 1, 0) == 0;
}

int main(int argc, char **argv)
{
    char bytes[4096];
    CHECK(argc == 2);
    size_t size = strtoul(argv[1], NULL, 10);
    CHECK(size > 0 && size <= sizeof bytes);
    /* Headers and first lines matter most; waiting after each of a million writes is too slow. */
    int tries_left = 2000;
    for (size_t count; (count = fread(bytes, 1, size, stdin)) > 0;) {
        CHECK(write(STDOUT_FILENO, bytes, count) == (ssize_t)count);
        while (tries_left > 0 && reader_is_behind())
            sched_yield();
        tries_left -= tries_left > 0;
    }
    return 0;
}
