#include "host/stop.h"

#include "base/util.h"

#include <signal.h>
#include <unistd.h>

static volatile sig_atomic_t asked, last_resort_s;

static void ask(int signal_number)
{
    (void)signal_number;
    if (!asked)
        alarm((unsigned)last_resort_s);
    asked = true;
}

void stop_catch_signals(int seconds)
{
    static const int numbers[] = {SIGTERM, SIGINT, SIGHUP};
    last_resort_s = seconds;
    for (size_t i = 0; i < COUNT(numbers); i++) {
        struct sigaction before;
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &(struct sigaction){.sa_handler = ask}, NULL);
    }
}

bool stop_is_asked(void)
{
    return asked;
}
