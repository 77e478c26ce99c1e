#include "check.h"

#include "alert_hook.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "db/alerts.h"
#include "sounder.h"

#include <poll.h>
#include <stdlib.h>

enum { PORT_TIMEOUT_S = 20 }; /* enough for two TCP connections to time out */

static void check_port(const struct port_name *name)
{
    struct port *port = port_open(name);
    double deadline = clock_monotonic() + PORT_TIMEOUT_S;
    while (!port_fault(port) && clock_monotonic() < deadline) {
        poll(&(struct pollfd){.fd = port_fd(port), .events = POLLIN}, 1, 100);
        port_step(port);
    }
    const char *fault = port_fault(port) ? port_fault(port) : "no answer";
    if (*fault)
        cli_error("%s: %s", name->place, fault);
    port_close(port);
}

static void check_sounder(const char *device)
{
    struct sounder *sounder = sounder_open(device);
    sounder_set(sounder, SOUND_WARNING);
    sounder_close(sounder);
}

/* The command gets the real alerts, so that it does not switch off a lamp or a horn. */
static void check_command(const struct alert_options *options)
{
    struct alert_hook hook = {.command = options->command};
    struct alerts *alerts = cli_allocated(calloc(1, sizeof *alerts));
    alerts->min_sound = options->min_sound;
    alerts_sync(options->bridge.state, alerts, (struct clocks){clock_monotonic(), clock_utc()});
    alert_hook_test(&hook, alerts);
    alert_free_all(alerts);
    free(alerts);
}

void alert_check_outputs(const struct alert_options *options)
{
    if (options->bridge.port.kind != PORT_STANDARD)
        check_port(&options->bridge.port);
    if (options->sounder)
        check_sounder(options->sounder);
    if (options->command)
        check_command(options);
}
