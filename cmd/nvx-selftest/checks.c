#include "checks.h"

#include "check_inputs.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/records.h"
#include "db/locks.h"
#include "db/print_backlog.h"
#include "db/print_queue.h"
#include "db/status.h"
#include "message/message.h"
#include "oneshot.h"
#include "port/port_name.h"
#include "process/chain.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *const selftest_part_names[SELFTEST_PARTS + 1] = {
    "decoder", "archive", "display", "printer", "bridge", "alerts", "inputs"};

/* Every character of the alphabet. Subject Z raises no alert, and serial 00 is never held back. */
#define TEST_ID "ZZ00"
#define TEST_TEXT                                                                                  \
    "NVX SELF-TEST, NOT A BROADCAST\nABCDEFGHIJKLMNOPQRSTUVWXYZ\n0123456789 -?:().,'=/+"
/* A few decibels above where errors begin, so that a loss of sensitivity shows. */
#define TEST_EBN0 "8"

static const double PROGRAM_S = 60, ARCHIVE_S = 600, PRINTER_S = 120, BRIDGE_S = 5;

struct selftest {
    struct plan *plan;
    struct state *state;
    bool receive_is_running;                /* it owns the inputs, the printer and the port */
    const char *alert_port;                 /* NULL if there is none, or it has failed its test */
    int part;                               /* the part being tested */
    struct buffer failures[SELFTEST_PARTS]; /* the first failure of each part */
};

static void report(struct selftest *test, const char *what, bool passed, const char *text)
{
    output_printf("%s %s: %s\n", passed ? "pass" : "FAIL", what, text);
    struct buffer *failure = &test->failures[test->part];
    if (passed || failure->length > 0)
        return;
    if (strcmp(what, selftest_part_names[test->part]) != 0)
        buffer_printf(failure, "%s: ", what);
    buffer_add_text(failure, text);
}

/* Frees the oneshot afterwards. */
static bool run_and_report(struct selftest *test, const char *what, struct oneshot *oneshot,
                           const char *good)
{
    bool passed = oneshot_run(oneshot);
    report(test, what, passed, passed ? good : oneshot->failure);
    oneshot_free(oneshot);
    return passed;
}

static void test_decoder(struct selftest *test)
{
    struct oneshot oneshot = {.input = "ZCZC " TEST_ID "\n" TEST_TEXT "\nNNNN\n",
                              .seconds = PROGRAM_S};
    struct pipeline *pipeline = &oneshot.pipeline;
    pipeline_add(pipeline, "nvx-mod");
    pipeline_option(pipeline, "ebn0", TEST_EBN0);
    pipeline_option(pipeline, "centre", "1700");
    pipeline_add(pipeline, "nvx-demod");
    chain_add_fec(pipeline, NULL);
    pipeline_add(pipeline, "nvx-frame");
    pipeline_add(pipeline, "nvx-merge");
    pipeline_add(pipeline, "nvx-filter");
    bool ran = oneshot_run(&oneshot);
    bool copied = strcmp(record_text(oneshot.last, "id", ""), TEST_ID) == 0 &&
                  strcmp(record_text(oneshot.last, "text", ""), TEST_TEXT) == 0;
    report(test, "decoder", ran && copied,
           !ran           ? oneshot.failure
           : copied       ? "a weak test signal (Eb/N0 " TEST_EBN0 " dB) was copied without error"
           : oneshot.last ? "the test signal was copied with errors"
                          : "the test signal was not copied");
    oneshot_free(&oneshot);
}

static void test_archive(struct selftest *test)
{
    struct oneshot oneshot = {.seconds = ARCHIVE_S};
    pipeline_add(&oneshot.pipeline, "nvx-store");
    pipeline_option(&oneshot.pipeline, "state", test->plan->state);
    pipeline_argument(&oneshot.pipeline, "check");
    run_and_report(test, "archive", &oneshot,
                   "every message can be read, and a write reaches the disk");
}

/* The pattern includes '*', which marks an uncertain character. */
static json_t *pattern_record(void)
{
    struct message message;
    json_t *record = cli_allocated(json_pack("{ss ss}", "id", TEST_ID, "text", TEST_TEXT " *"));
    message_read(&message, record, clock_utc());
    return record;
}

static void send_pattern(struct selftest *test, const char *what, struct oneshot *oneshot,
                         const char *good)
{
    struct buffer line = {0};
    json_t *record = pattern_record();
    record_format(record, &line);
    oneshot->input = buffer_text(&line);
    run_and_report(test, what, oneshot, good);
    json_decref(record);
    buffer_free(&line);
}

static void test_display(struct selftest *test)
{
    struct oneshot oneshot = {.seconds = PROGRAM_S, .shows = true};
    pipeline_add(&oneshot.pipeline, "nvx-print");
    pipeline_argument(&oneshot.pipeline, "--bare");
    send_pattern(test, "display", &oneshot, "check that the test pattern above is complete");
}

/* A new reference, or NULL. */
static json_t *printer_fault(struct state *state)
{
    json_t *faults = status_list(state, true), *found = NULL;
    for (size_t i = 0; i < json_array_size(faults) && !found; i++) {
        json_t *fault = json_array_get(faults, i);
        if (record_text_is(fault, "part", "printer") || record_text_is(fault, "name", "printer"))
            found = json_incref(fault);
    }
    json_decref(faults);
    return found;
}

static const char PRINTED[] = "the test pattern was sent; check that the printout is complete";

static void print_by_queue(struct selftest *test)
{
    json_t *record = pattern_record(), *fault = printer_fault(test->state);
    bool queued = !fault && print_queue_add(test->state, record);
    double deadline = clock_monotonic() + PRINTER_S;
    while (queued && print_queue_length(test->state) > 0 && clock_monotonic() < deadline &&
           !(fault = printer_fault(test->state)))
        usleep(50000);
    bool printed = queued && print_queue_length(test->state) == 0;
    report(test, "printer", printed,
           printed   ? PRINTED
           : fault   ? record_text(fault, "detail", "it has a fault")
           : !queued ? state_error(test->state)
                     : "the test pattern is still in the print queue");
    json_decref(record);
    json_decref(fault);
}

static bool printer_is_served(struct selftest *test)
{
    json_t *fault = test->receive_is_running ? printer_fault(test->state) : NULL;
    bool is_down = fault != NULL;
    json_decref(fault);
    return is_down || backlog_is_served(test->plan->state);
}

/* Each would pass its test alone, but the bridge locks the line for as long as it runs. */
static bool printer_is_on_port(const struct config *config, enum config_kind kind)
{
    const char *device = config_text(&config->sections[CONFIG_PRINTER], "device");
    const char *text = config_text(&config->sections[kind], "port");
    struct port_name printer, port;
    return device && text && !port_name_parse(&printer, device) && !port_name_parse(&port, text) &&
           port_name_identity(&printer) == port_name_identity(&port);
}

static void test_printer(struct selftest *test)
{
    struct oneshot oneshot = {.seconds = PRINTER_S};
    if (printer_is_on_port(test->plan->config, CONFIG_BRIDGE) ||
        printer_is_on_port(test->plan->config, CONFIG_ALERTS)) {
        report(test, "printer", false, "the printer and the bridge port are the same device");
    } else if (printer_is_served(test)) {
        print_by_queue(test);
    } else if (test->plan->config->sections[CONFIG_PRINTER].present) {
        plan_add_printer(&oneshot.pipeline, test->plan->config, NULL);
        send_pattern(test, "printer", &oneshot, PRINTED);
    } else {
        output_printf("skip printer: none is configured\n");
    }
}

static const char *alert_setting(const struct selftest *test, const char *key)
{
    return config_text(&test->plan->config->sections[CONFIG_ALERTS], key);
}

/* Has nvx-alert try one output. */
static bool check_output(struct selftest *test, const char *option, const char *value,
                         const char *good)
{
    struct oneshot oneshot = {.seconds = PROGRAM_S};
    pipeline_add(&oneshot.pipeline, "nvx-alert");
    pipeline_argument(&oneshot.pipeline, "--check");
    pipeline_option(&oneshot.pipeline, option, value);
    /* A lamp that the command has lit for a current alert must stay lit. */
    pipeline_option(&oneshot.pipeline, "state",
                    state_ready(test->state) ? test->plan->state : NULL);
    pipeline_option(&oneshot.pipeline, "audible", alert_setting(test, "audible"));
    return run_and_report(test, option, &oneshot, good);
}

/* The status records of the running nvx-receive, as a new array; otherwise NULL. */
static json_t *running_statuses(struct selftest *test)
{
    return test->receive_is_running ? status_list(test->state, false) : NULL;
}

/* Reports a fault of the running nvx-receive that has this name. False if there is none. */
static bool report_running_fault(struct selftest *test, const char *name)
{
    json_t *statuses = running_statuses(test);
    bool found = false;
    for (size_t i = 0; i < json_array_size(statuses); i++) {
        const json_t *status = json_array_get(statuses, i);
        if (record_text_is(status, "part", "general") && record_text_is(status, "name", name) &&
            record_flag(status, "fault")) {
            report(test, name, false, record_text(status, "detail", "it has a fault"));
            found = true;
        }
    }
    json_decref(statuses);
    return found;
}

/* Reports the ports that the running nvx-receive holds. False if it has reported none. */
static bool report_running_ports(struct selftest *test)
{
    json_t *statuses = running_statuses(test);
    bool found = false;
    for (size_t i = 0; i < json_array_size(statuses); i++) {
        const json_t *status = json_array_get(statuses, i);
        if (!record_text_is(status, "part", "port"))
            continue;
        struct buffer text = {0};
        buffer_printf(&text, "%s: %s", record_text(status, "name", ""),
                      record_text(status, "detail", "it is open"));
        report(test, "port", !record_flag(status, "fault"), buffer_text(&text));
        buffer_free(&text);
        found = true;
    }
    json_decref(statuses);
    return found;
}

static void check_port(struct selftest *test, const char *port)
{
    struct buffer good = {0};
    buffer_printf(&good, "%s: it is open", port);
    if (!check_output(test, "port", port, buffer_text(&good)) && port == test->alert_port)
        test->alert_port = NULL;
    buffer_free(&good);
}

static void test_bridge(struct selftest *test)
{
    const char *port = config_text(&test->plan->config->sections[CONFIG_BRIDGE], "port");
    const char *signalk_port = config_text(&test->plan->config->sections[CONFIG_SIGNALK], "port");
    const char *alert_port = alert_setting(test, "port");
    if (report_running_fault(test, "bridge") || report_running_ports(test))
        return;
    if (port)
        check_port(test, port);
    if (alert_port)
        check_port(test, alert_port);
    if (signalk_port)
        check_port(test, signalk_port);
    if (!port && !alert_port && !signalk_port)
        output_printf("skip bridge: no port is configured\n");
}

static void test_alerts(struct selftest *test)
{
    const char *sounder = alert_setting(test, "sounder"), *command = alert_setting(test, "command");
    bool down = report_running_fault(test, "alerts");
    bool sounder_fails = report_running_fault(test, "sounder");
    bool command_fails = !command && report_running_fault(test, "command");
    /* The running nvx-alert may be using the card, and checks it regularly. */
    if (sounder && !sounder_fails && test->receive_is_running)
        report(test, "sounder", !down,
               down ? "nvx-alert is not running" : "the sound card can be opened");
    else if (sounder && !sounder_fails)
        check_output(test, "sounder", sounder, "one long tone was played; check that you heard it");
    if (command)
        check_output(test, "command", command, "it ran with NVX_EVENT=test, and succeeded");
    if (!sounder && !command && !down && !sounder_fails && !command_fails)
        output_printf("skip alerts: no sounder or command is configured\n");
}

static void test_rig(struct selftest *test, const struct plan_input *input)
{
    struct oneshot oneshot = {.seconds = PROGRAM_S};
    struct buffer what = {0};
    plan_add_tuner(&oneshot.pipeline, input->section);
    pipeline_argument(&oneshot.pipeline, "--check");
    buffer_printf(&what, "rig %s", input->label);
    run_and_report(test, buffer_text(&what), &oneshot, "it answers");
    buffer_free(&what);
}

static void test_inputs(struct selftest *test, double listen_s)
{
    json_t *heard = test->receive_is_running ? check_inputs_follow(test->state, listen_s)
                                             : check_inputs_run(test->plan, listen_s);
    if (json_object_size(heard) == 0)
        report(test, "inputs", false, "nvx-receive is running, but no receiver reports its status");
    for (void *at = json_object_iter(heard); at; at = json_object_iter_next(heard, at)) {
        struct buffer what = {0}, text = {0};
        bool passed = check_inputs_result(json_object_iter_value(at), &text);
        buffer_printf(&what, "input %s", json_object_iter_key(at));
        report(test, buffer_text(&what), passed, buffer_text(&text));
        buffer_free(&what);
        buffer_free(&text);
    }
    json_decref(heard);
    for (size_t i = 0; i < test->plan->input_count && !test->receive_is_running; i++)
        if (config_text(test->plan->inputs[i].section, "rig"))
            test_rig(test, &test->plan->inputs[i]);
}

/* A part that has passed clears its earlier failure. False if the database write failed. */
static bool record_results(struct selftest *test, unsigned parts, struct buffer *alarms)
{
    bool saved = true;
    for (int part = 0; part < SELFTEST_PARTS; part++) {
        const char *name = selftest_part_names[part], *failure = test->failures[part].bytes;
        if (failure) {
            json_t *record = records_status("selftest", name, 0, failure);
            record_format(record, alarms);
            json_decref(record);
        }
        if (parts >> part & 1)
            saved = saved && status_set_fault(test->state, "selftest", name, 0, failure);
        buffer_free(&test->failures[part]);
    }
    return saved;
}

static void raise_alarm(const struct selftest *test, const char *alarms, bool saved)
{
    const char *port = test->alert_port;
    struct oneshot oneshot = {
        .input = alarms, .seconds = port ? BRIDGE_S : PROGRAM_S, .shows = true};
    pipeline_add(&oneshot.pipeline, "nvx-alert");
    pipeline_option(&oneshot.pipeline, "state", saved ? test->plan->state : NULL);
    pipeline_option(&oneshot.pipeline, "port", port);
    if (port)
        pipeline_argument(&oneshot.pipeline, "--once");
    static const char *const keys[] = {"sounder", "command", "audible"};
    for (size_t i = 0; i < COUNT(keys); i++)
        pipeline_option(&oneshot.pipeline, keys[i], alert_setting(test, keys[i]));
    if (!oneshot_run(&oneshot))
        cli_note("the alert may not have reached every output: %s", oneshot.failure);
    oneshot_free(&oneshot);
}

static void test_part(struct selftest *test, double listen_s)
{
    if (test->part == SELFTEST_DECODER)
        test_decoder(test);
    else if (test->part == SELFTEST_ARCHIVE)
        test_archive(test);
    else if (test->part == SELFTEST_DISPLAY)
        test_display(test);
    else if (test->part == SELFTEST_PRINTER)
        test_printer(test);
    else if (test->part == SELFTEST_BRIDGE)
        test_bridge(test);
    else if (test->part == SELFTEST_ALERTS)
        test_alerts(test);
    else
        test_inputs(test, listen_s);
}

bool selftest_run(struct plan *plan, unsigned parts, double listen_s)
{
    /* The test message must not be stored, and saved choices must not drop it. */
    unsetenv("NVX_STATE");
    struct selftest test = {plan, state_open(plan->state),
                            lock_file_is_held(plan->state, LOCK_FILE_RECEIVE),
                            .alert_port = plan_alert_port(plan->config)};
    for (; test.part < SELFTEST_PARTS; test.part++)
        if (parts >> test.part & 1)
            test_part(&test, listen_s);

    struct buffer alarms = {0};
    bool saved = record_results(&test, parts, &alarms), passed = alarms.length == 0;
    /* The nvx-alert of a running receiver finds a saved failure by itself. */
    if (!passed && !(saved && test.receive_is_running))
        raise_alarm(&test, buffer_text(&alarms), saved);
    buffer_free(&alarms);
    state_close(test.state);
    return passed;
}
