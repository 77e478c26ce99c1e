#include "cli/options.h"
#include "cli/records.h"
#include "db/ship.h"
#include "ins.h"

#include <unistd.h>

enum { STATE = 1, PORT, ONCE, READ, SHOW };

static const struct cli_program program = {
    "nvx-ins",
    "[OPTION...] [FILE...]",
    "Sends messages to a navigation system as NRX, and obeys its NRM and queries.",
    (const struct cli_option[]){
        {STATE, "state", "DIR", "keep the masks, and find stored messages, in this folder"},
        {PORT, "port", "PORT", "PATH[,BAUD], tcp:, tcp-listen:, udp:, udp-listen: or -"},
        {ONCE, "once", NULL, "exit when the input has been sent, even with --port"},
        {READ, "read", NULL, "read NRX sentences, and write records"},
        {SHOW, "show", NULL, "show the time, position and frequency that the bridge has sent"},
        {0},
    },
};

static void show(const char *folder)
{
    struct state *state = state_open(folder);
    json_t *record = ship_record(state);
    if (state_ready(state))
        records_write(record);
    json_decref(record);
    state_close(state);
}

int main(int argc, char **argv)
{
    struct bridge_options options = {0};
    bool given[SHOW + 1] = {0};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        given[key] = true;
        if (key == STATE)
            options.state = cli_text();
        if (key == PORT)
            port_name_from_option(&options.port);
    }
    options.outlives_input = given[PORT] && !given[ONCE];
    options.path_count = argc - optind;
    options.paths = argv + optind;
    if (given[SHOW] && (given[READ] || optind < argc))
        cli_usage("--show cannot be combined with --read or a file");
    if (given[SHOW])
        show(options.state);
    else if (given[READ])
        ins_read(&options);
    else
        ins_send(&options);
    return cli_status();
}
