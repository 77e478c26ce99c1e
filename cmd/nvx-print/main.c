/* Records to text, for a terminal or a printer. */
#include "cli/options.h"
#include "cli/output.h"
#include "cli/records.h"
#include "db/print_queue.h"
#include "loop.h"
#include "render/wrap.h"

#include <unistd.h>

static const struct cli_program program = {
    "nvx-print",
    "[OPTION...] [FILE...]",
    "Prints message records as text, on standard output or a printer.",
    (const struct cli_option[]){
        {'w', "width", "N", "columns in a line (32; 40 for SafetyNET); 0 never wraps"},
        {'b', "bare", NULL, "only what was broadcast, from ZCZC to NNNN"},
        {'f', "fragments", NULL, "also print text that has no sure header"},
        {'p', "position", "POSITION", "where the receiver is, to name senders by"},
        {'n', "navarea", "AREA", "the same, roughly: I to XXI"},
        {'d', "device", "PATH", "a serial or USB line printer"},
        {'c', "command", "COMMAND", "a spool command, run for each message"},
        {'q', "queue", NULL, "only add to the queue, for another nvx-print"},
        {'s', "state", "DIR", "keep the queue and the printer's faults here"},
        {'B', "baud", "N", "the serial line's rate (as it is set)"},
        {'F', "flow", "xon|rts|none", "the serial line's flow control (xon)"},
        {'C', "charset", "NAME", "the printer's character set (ASCII)"},
        {'t', "timeout", "SECONDS", "how long the printer may take nothing (10)"},
        {'S', "status", NULL, "write the printer's faults as status records"},
        {0},
    },
};

struct options {
    struct print_options printing;
    const char *state;
    bool queue;
};

static void read_printer_option(int key, struct print_options *request)
{
    static const char *const flows[] = {
        [SERIAL_FLOW_NONE] = "none", [SERIAL_FLOW_XON] = "xon", [SERIAL_FLOW_RTS] = "rts", NULL};
    struct printer_options *printer = &request->printer;
    if (key == 'd')
        printer->device = cli_text();
    if (key == 'c')
        printer->command = cli_text();
    if (key == 'B' && !serial_knows_baud(printer->baud = (int)cli_integer(300, 115200)))
        cli_usage("--baud takes a usual rate, such as 9600, not '%s'", cli_text());
    if (key == 'F')
        printer->flow = (enum serial_flow)cli_choice(flows);
    if (key == 'C')
        printer->charset = cli_text();
    if (key == 't')
        request->timeout_s = cli_real(0.1, 3600);
    request->status |= key == 'S';
}

static struct options read_options(int argc, char **argv)
{
    struct options options = {.printing = {.printer.flow = SERIAL_FLOW_XON,
                                           .layout.width = LAYOUT_DEFAULT_WIDTH,
                                           .here = OWN_POSITION_UNKNOWN,
                                           .timeout_s = 10}};
    struct layout *layout = &options.printing.layout;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'w')
            layout->width = (int)cli_integer(0, 1000);
        if (key == 's')
            options.state = cli_text();
        if (key == 'p')
            options.printing.here.position = own_position_option();
        if (key == 'n')
            options.printing.here.navarea = own_navarea_option();
        layout->bare |= key == 'b';
        layout->fragments |= key == 'f';
        options.queue |= key == 'q';
        read_printer_option(key, &options.printing);
    }
    const struct printer_options *printer = &options.printing.printer;
    if (layout->width > 0 && layout->width < WRAP_MIN_WIDTH)
        cli_usage("--width takes 0, or %d columns or more", WRAP_MIN_WIDTH);
    if (!!printer->device + !!printer->command + options.queue > 1)
        cli_usage("give only one of --device, --command and --queue");
    return options;
}

static void show_all(struct input *input, const struct options *options)
{
    const struct layout *layout = &options->printing.layout;
    struct state *state = state_open_if_named(options->state);
    struct senders *senders = senders_open(state, options->printing.here);
    const char *between = "";
    bool told = false;
    struct message message;
    for (json_t *record; (record = records_next(input, &message)); json_decref(record)) {
        if (!told && (record_is(record, "bits") || record_is(record, "chars"))) {
            cli_note(
                "bits and characters are not printed: nvx-fec and nvx-frame make messages of them");
            told = true;
        }
        if (!layout_wants(record, layout))
            continue;
        struct buffer page = {0};
        buffer_add_text(&page, between);
        senders_lay_out(senders, record, *layout, &page);
        /* A transcript has its blank lines between the messages, and none at the end. */
        if (layout->bare && !page.failed) {
            buffer_truncate(&page, page.length - 1);
            between = "\n";
        }
        output_buffer(&page);
    }
    senders_close(senders);
    state_close(state);
}

static void queue_all(struct input *input, const struct options *options)
{
    struct state *state = state_open(options->state);
    struct message message;
    for (json_t *record; (record = records_next(input, &message)); json_decref(record))
        if (layout_wants(record, &options->printing.layout) && !print_queue_add(state, record))
            input_error(input, "not queued");
    state_close(state);
}

static void print_all(int count, char **paths, const struct options *options)
{
    struct ack_reader ack_reader;
    struct state *state = state_open_if_named(options->state);
    ack_reader_open(&ack_reader, count, paths);
    print_loop_run(&options->printing, state, &ack_reader);
    ack_reader_close(&ack_reader);
    state_close(state);
}

int main(int argc, char **argv)
{
    struct options options = read_options(argc, argv);
    if (options.printing.printer.device || options.printing.printer.command) {
        print_all(argc - optind, argv + optind, &options);
        return cli_status();
    }
    struct input *input = input_open(argc - optind, argv + optind);
    if (options.queue)
        queue_all(input, &options);
    else
        show_all(input, &options);
    input_close(input);
    return cli_status();
}
