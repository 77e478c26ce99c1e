#include "cli/records.h"
#include "config/state_options.h"
#include "db/ship.h"
#include "ins.h"

#include <unistd.h>

enum { PORT = 1, SIGNALK, ONCE, READ, SHOW, STATUS };

static const struct cli_program program = {
    "nvx-ins",
    "[OPTION...] [FILE...]",
    "Sends messages to a navigation system as NRX, and obeys its NRM and queries.",
    (const struct cli_option[]){
        STATE_OPTIONS("keep the masks, and find stored messages, in this folder"),
        {PORT, "port", "PORT", "PATH[,BAUD], tcp:, tcp-listen:, udp:, udp-listen: or -"},
        {SIGNALK, "signalk", NULL, "send Signal K deltas in place of sentences"},
        {ONCE, "once", NULL, "exit when the input has been sent, even with --port"},
        {READ, "read", NULL, "read NRX sentences, and write records"},
        {SHOW, "show", NULL, "show the time, position and frequency that the bridge has sent"},
        {STATUS, "status", NULL, "write the port's faults as status records"},
        {0},
    },
};

static void show(struct state *state)
{
    cli_note_ignored("port once", "with --show");
    json_t *record = ship_record(state);
    if (state_ready(state))
        records_write(record);
    json_decref(record);
}

int main(int argc, char **argv)
{
    struct bridge_options options = {0};
    struct state_options state = STATE_OPTIONS_NONE;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        state_options_take(&state, key);
        if (key == PORT)
            port_name_from_option(&options.port);
    }
    options.outlives_input = cli_given("port") && !cli_given("once");
    options.status = cli_given("status");
    options.port.signalk = cli_given("signalk");
    if (options.port.signalk && (cli_given("read") || options.port.source[0]))
        cli_usage("--signalk cannot be combined with --read, or with the port option 450");
    options.path_count = argc - optind;
    options.paths = argv + optind;
    if (cli_given("show") && (cli_given("read") || optind < argc))
        cli_usage("--show cannot be combined with --read or a file");
    options.state = state_resolve(&state, cli_given("show") ? STATE_IF_PRESENT : STATE_IF_NAMED);
    if (cli_given("show"))
        show(options.state);
    else if (cli_given("read"))
        ins_read(&options);
    else
        ins_send(&options);
    state_close(options.state);
    return cli_status();
}
