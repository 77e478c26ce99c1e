/* Records to text, for a terminal or a printer. */
#include "cli/output.h"
#include "config/senders.h"
#include "config/state_options.h"
#include "db/print_queue.h"
#include "loop.h"
#include "render/csv.h"
#include "render/wrap.h"

#include <unistd.h>

enum {
    WIDTH = 1,
    BARE,
    CSV,
    CALLS,
    FRAGMENTS,
    DEVICE,
    COMMAND,
    QUEUE,
    BAUD,
    FLOW,
    CHARSET,
    TIMEOUT,
    STATUS
};

static const struct cli_program program = {
    "nvx-print",
    "[OPTION...] [FILE...]",
    "Prints message records as text, on standard output or a printer.",
    (const struct cli_option[]){
        {WIDTH, "width", "N", "line width (default 32, or 40 for SafetyNET); 0 never wraps"},
        {BARE, "bare", NULL, "print only what was broadcast, from ZCZC to NNNN"},
        {CALLS, "calls", NULL, "also print DSC calls"},
        {CSV, "csv", NULL, "write a table for a spreadsheet, of messages or of the heard log"},
        {FRAGMENTS, "fragments", NULL, "also print text whose header is missing or uncertain"},
        POSITION_OPTIONS,
        {DEVICE, "device", "PATH", "print on this serial or USB line printer"},
        {COMMAND, "command", "COMMAND", "run this spool command for each message"},
        {QUEUE, "queue", NULL, "only add to the queue, for another nvx-print"},
        STATE_OPTIONS("keep the queue and the printer's faults here"),
        {BAUD, "baud", "N", "the speed of the serial line (default: not changed)"},
        {FLOW, "flow", "xon|rts|none", "the flow control of the serial line (default xon)"},
        {CHARSET, "charset", "NAME", "the printer's character set (default ASCII)"},
        {TIMEOUT, "timeout", "SECONDS",
         "a printer that accepts no text for this time is faulty (default 10)"},
        {STATUS, "status", NULL, "write the printer's faults as status records"},
        {0},
    },
};

struct options {
    struct print_options printing;
    struct state_options state;
    bool queue;
};

static void read_printer_option(int key, struct print_options *printing)
{
    static const char *const flows[] = {
        [SERIAL_FLOW_NONE] = "none", [SERIAL_FLOW_XON] = "xon", [SERIAL_FLOW_RTS] = "rts", NULL};
    struct printer_options *printer = &printing->printer;
    if (key == DEVICE)
        printer->device = cli_text();
    if (key == COMMAND)
        printer->command = cli_text();
    if (key == BAUD && !serial_knows_baud(printer->baud = (int)cli_integer(300, 115200)))
        cli_usage("--baud takes a standard rate, such as 9600, not '%s'", cli_text());
    if (key == FLOW)
        printer->flow = (enum serial_flow)cli_choice(flows);
    if (key == CHARSET)
        printer->charset = cli_text();
    if (key == TIMEOUT)
        printing->timeout_s = cli_real(0.1, 3600);
    printing->status |= key == STATUS;
}

static struct options read_options(int argc, char **argv)
{
    struct options options = {.printing = {.printer.flow = SERIAL_FLOW_XON,
                                           .layout.width = LAYOUT_DEFAULT_WIDTH,
                                           .timeout_s = 10},
                              .state = STATE_OPTIONS_NONE};
    struct layout *layout = &options.printing.layout;
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == WIDTH)
            layout->width = (int)cli_integer(0, 1000);
        state_options_take(&options.state, key);
        layout->calls |= key == CALLS;
        layout->bare |= key == BARE;
        layout->fragments |= key == FRAGMENTS;
        options.queue |= key == QUEUE;
        read_printer_option(key, &options.printing);
    }
    const struct printer_options *printer = &options.printing.printer;
    if (layout->width > 0 && layout->width < WRAP_MIN_WIDTH)
        cli_usage("--width takes 0, or %d columns or more", WRAP_MIN_WIDTH);
    if (!!printer->device + !!printer->command + options.queue + cli_given("csv") > 1)
        cli_usage("give only one of --device, --command, --queue and --csv");
    if (cli_given("csv"))
        cli_note_ignored("width bare", "with --csv");
    if (!printer->device)
        cli_note_ignored("baud flow", "without --device");
    if (!printer->device && !printer->command)
        cli_note_ignored("charset timeout status", "without --device or --command");
    if (options.queue)
        cli_note_ignored("width bare position navarea",
                         "with --queue: give it to the nvx-print that prints");
    return options;
}

static void show_all(struct ack_reader *reader, struct state *state, const struct layout *layout)
{
    output_start_buffering();
    const char *between = "";
    bool noted = false;
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(reader, &message)); json_decref(record)) {
        if (!noted && (record_is(record, "bits") || record_is(record, "chars"))) {
            cli_note("the input holds bits or characters; pass it through nvx-fec and nvx-frame");
            noted = true;
        }
        if (!layout_wants(record, layout))
            continue;
        struct buffer page = {0};
        buffer_add_text(&page, between);
        senders_lay_out(state, record, *layout, &page);
        /* A transcript has its blank lines between the messages, and none at the end. */
        if (layout->bare && !page.failed) {
            buffer_truncate(&page, page.length - 1);
            between = "\n";
        }
        output_buffer(&page);
    }
}

static void write_table(struct ack_reader *reader, struct state *state, const struct layout *layout)
{
    output_start_buffering();
    struct buffer table = {0};
    csv_header(&table);
    output_buffer(&table);
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(reader, &message)); json_decref(record)) {
        if (!layout_wants(record, layout) && !record_is(record, "heard"))
            continue;
        if (message.record && !json_object_get(record, "sender"))
            senders_set_field(state, &message, record);
        csv_row(record, &table);
        output_buffer(&table);
    }
}

static void queue_all(struct ack_reader *reader, struct state *state, const struct layout *layout)
{
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(reader, &message)); json_decref(record))
        if (layout_wants(record, layout) && !print_queue_add(state, record)) {
            input_error(reader->input, "the message could not be added to the print queue");
            ack_reader_set_volatile(true);
        }
}

int main(int argc, char **argv)
{
    struct options options = read_options(argc, argv);
    struct ack_reader reader;
    ack_reader_open(&reader, argc - optind, argv + optind);
    struct state *state =
        state_resolve(&options.state, options.queue ? STATE_ALWAYS : STATE_IF_NAMED);
    if (options.printing.printer.device || options.printing.printer.command)
        print_loop_run(&options.printing, state, &reader);
    else if (cli_given("csv"))
        write_table(&reader, state, &options.printing.layout);
    else if (options.queue)
        queue_all(&reader, state, &options.printing.layout);
    else
        show_all(&reader, state, &options.printing.layout);
    state_close(state);
    ack_reader_close(&reader);
    return cli_status();
}
