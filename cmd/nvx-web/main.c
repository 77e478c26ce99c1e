#include "cli/stop.h"
#include "config/state_options.h"
#include "port/net.h"
#include "routes.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { LISTEN = 1, HOSTS, SECRET_FILE, TIMEOUT };

static const struct cli_program program = {
    "nvx-web",
    "[OPTION...]",
    "Shows the messages, a chart and the receivers in a browser, at http://127.0.0.1:8518/.",
    (const struct cli_option[]){
        STATE_OPTIONS("show the folder that nvx-receive or nvx-store fills"),
        {LISTEN, "listen", "HOST:PORT", "listen here; 0.0.0.0:8518 serves the whole network"},
        {HOSTS, "hosts", "NAMES...", "also answer to these host names, separated by commas"},
        {SECRET_FILE, "secret-file", "FILE", "allow changes to those who know the secret in FILE"},
        {TIMEOUT, "timeout", "SECONDS", "close a connection that is idle for so long (30)"},
        POSITION_OPTIONS,
        {0},
    },
};

/* How long to sleep while no client follows the state. */
static const double IDLE_INTERVAL_S = 4;
/* A change waits this long for another writer, and all clients wait with it. */
static const double DB_TIMEOUT_S = 1;

enum { STOP_TIMEOUT_S = 10 };

static int open_listener(const struct net_address *address)
{
    const char *why, *host = address->host;
    int listener = net_listen(address, SOCK_STREAM, NULL, &why);
    if (listener < 0)
        cli_fail("cannot listen on port %d of %s: %s", address->port, host, why);
    cli_note(strchr(host, ':') ? "serving http://[%s]:%d/" : "serving http://%s:%d/", host,
             net_local_port(listener));
    return listener;
}

static void serve(struct site *site, int listener, int timeout_s)
{
    struct http_server *server = http_start(listener, timeout_s, routes_handle, site);
    while (!stop_is_asked()) {
        bool followed = site->followers > 0 || site->monitor.watch_lock >= 0;
        if (followed)
            site_refresh(site);
        int change_fd = followed && !*site->monitor.db_error ? state_change_fd(site->state) : -1;
        http_run(server, change_fd, followed ? STATE_POLL_S : IDLE_INTERVAL_S);
    }
    http_stop(server);
}

int main(int argc, char **argv)
{
    static struct site site;
    struct state_options options = STATE_OPTIONS_NONE;
    struct net_address address = {"127.0.0.1", 8518};
    int timeout_s = 30;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == LISTEN && !net_parse_address(cli_text(), &address))
            cli_usage("--listen takes HOST:PORT, such as 0.0.0.0:8518, not '%s'", cli_text());
        else if (key == HOSTS && !access_add_hosts(&site.access, cli_text()))
            cli_usage("--hosts takes names without a port, such as navtex.lan, not '%s'",
                      cli_text());
        else if (key == SECRET_FILE)
            access_read_secret(&site.access, cli_text());
        else if (key == TIMEOUT)
            timeout_s = (int)ceil(cli_real(1, 3600));
        else
            state_options_take(&options, key);
    }
    if (optind < argc)
        cli_usage("takes no file, but '%s' was given; nvx-store add puts records in the archive",
                  argv[optind]);
    access_add_local_hosts(&site.access);
    access_add_hosts(&site.access, address.host);

    signal(SIGPIPE, SIG_IGN);
    stop_catch_signals(STOP_TIMEOUT_S);
    site_open(&site, state_resolve(&options, STATE_ALWAYS));
    state_set_timeout(site.state, DB_TIMEOUT_S);
    serve(&site, open_listener(&address), timeout_s);
    site_close(&site);
    return cli_status();
}
