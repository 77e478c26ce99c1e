/* Characters to message records. */
#include "base/encoding.h"
#include "cli/clock.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/records.h"
#include "frame/log_reader.h"
#include "message/bits.h"
#include "message/message.h"
#include "message/script.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

struct framing_options {
    double khz, start; /* where the input does not say; start may be NaN */
    const char *encoding;
    enum script script;
    bool fragments, unframed, status;
};

struct job {
    struct framing_options options;
    struct framer *framers[MAX_SIGNALS]; /* made on demand; plain text is signal 0 */
};

static void write_record(json_t *record, const struct job *job)
{
    if (!record)
        cli_fail("out of memory");
    if (!script_apply(record, job->options.script))
        cli_error("a text is left as it was received: iconv lacks GB2312, or memory ran out");
    if (record_is(record, "fragment") ? !job->options.fragments
                                      : record_is(record, "status") && !job->options.status)
        return;
    records_write(record);
}

static void write_framed(json_t *record, void *context)
{
    write_record(record, context);
    if (record_is(record, "message") && record_text_is(record, "end", "limit"))
        cli_note("%s is cut at %d characters", record_text(record, "id", ""), MESSAGE_MAX_LENGTH);
}

static struct framer *framer_of(struct job *job, int signal)
{
    if (!job->framers[signal])
        job->framers[signal] =
            cli_allocated(framer_create(job->options.unframed, write_framed, job));
    return job->framers[signal];
}

/* nvx-merge frames joined copies itself, and needs this program's options for that. */
static void label_soft(json_t *record, struct framing_options options)
{
    record_set_number(record, "khz", record_number(record, "khz", options.khz), 3);
    if (options.script != SCRIPT_AUTO)
        record_set_text(record, "script", script_names[options.script]);
}

static void take_record(struct job *job, const struct input *input, json_t *record)
{
    if (record_is(record, "chars")) {
        struct input_text input_text;
        double now = isnan(job->options.start) ? clock_utc() : job->options.start;
        const char *wrong = input_text_read(&input_text, record, job->options.khz, now);
        int signal = 0;
        wrong = wrong ? wrong : signal_number_read(record, &signal);
        if (wrong)
            input_error(input, "%s", wrong);
        else
            framer_add(framer_of(job, signal), &input_text);
        return;
    }
    if (record_is(record, "soft"))
        label_soft(record, job->options);
    if (record_is(record, "bits"))
        cli_fail("the input is bits: put nvx-fec before nvx-frame");
    double time = record_is(record, "status") ? record_time(record, "time", NAN) : NAN;
    for (int signal = 0; signal < MAX_SIGNALS; signal++)
        if (job->framers[signal])
            framer_tick(job->framers[signal], time);
    write_record(record, job);
}

static void report(const struct input *input, const char *fault)
{
    if (fault)
        input_error(input, "%s", fault);
}

static bool is_record(const struct line *line)
{
    return line->text[0] == '{' && line->text[1 + strspn(line->text + 1, " ")] == '"';
}

/* A message never runs on from one file into the next. */
static void read_file(struct job *job, char *path)
{
    struct input *input = input_open(1, &path);
    input_allow_partial_lines(input);
    input_set_encoding(input, job->options.encoding);
    struct log_reader log = {framer_of(job, 0), job->options.khz, job->options.start,
                             .local_to_utc = clock_local_to_utc};
    struct foreign_bytes foreign = {0};
    bool in_line = false;
    for (struct line line; input_line(input, &line) && !input_reject_recording(input, &line);
         in_line = line.unfinished) {
        if (!in_line && is_record(&line)) {
            json_t *record = records_parse(input, &line, &(struct message){0});
            if (record)
                take_record(job, input, record);
            json_decref(record);
            continue;
        }
        foreign_bytes_count(&foreign, line.text, line.length + !line.unfinished);
        report(input, log_reader_add(&log, line.text, line.length, !line.unfinished, clock_utc()));
    }
    report(input, log_reader_finish(&log, clock_utc()));
    const char *code_page = foreign_bytes_suggest(&foreign);
    if (code_page)
        cli_note("%s: bytes that are not UTF-8 became '*'; if the log is in a code page, name it "
                 "with --encoding, such as %s",
                 strcmp(path, "-") ? path : "standard input", code_page);
    for (int signal = 1; signal < MAX_SIGNALS; signal++)
        if (job->framers[signal])
            framer_add(job->framers[signal], &(struct input_text){.text = "", .end = "eof"});
    input_close(input);
}

/* No paths means standard input. */
static void framing_run(struct framing_options options, int count, char **paths)
{
    struct job job = {.options = options};
    output_start_buffering();
    for (int i = 0; i < MAX(count, 1); i++)
        read_file(&job, count > 0 ? paths[i] : "-");
    for (int signal = 0; signal < MAX_SIGNALS; signal++)
        framer_destroy(job.framers[signal]);
}

enum { KHZ = 1, START, SCRIPT, ENCODING, FRAGMENTS, UNFRAMED, STATUS };

static const struct cli_program program = {
    "nvx-frame",
    "[OPTION...] [FILE...]",
    "Finds the messages in the characters from nvx-fec, or in another decoder's log.",
    (const struct cli_option[]){
        {KHZ, "khz", "KHZ", "the channel, if the input does not name one (default 518)"},
        {START, "start", "TIME", "when the input began, if it has no times (default: now)"},
        {SCRIPT, "script", "NAME", "latin, cyrillic or chinese (default: chinese on 486 kHz)"},
        {ENCODING, "encoding", "NAME", "the code page of a log, such as CP1251 (default UTF-8)"},
        {FRAGMENTS, "fragments", NULL, "also write text that has no sure header"},
        {UNFRAMED, "unframed", NULL, "make messages of text that had no header at all"},
        {STATUS, "status", NULL, "pass status records on"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct framing_options options = {
        .khz = KHZ_INTERNATIONAL, .start = NAN, .script = SCRIPT_AUTO};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == KHZ)
            options.khz = cli_khz();
        if (key == START)
            options.start = cli_time();
        if (key == SCRIPT)
            options.script = (enum script)cli_choice(script_names);
        if (key == ENCODING && !encoding_is_known(options.encoding = cli_text()))
            cli_usage("--encoding takes a name that 'iconv --list' shows, not '%s'", cli_text());
        options.fragments |= key == FRAGMENTS;
        options.status |= key == STATUS;
        options.unframed |= key == UNFRAMED;
    }
    framing_run(options, argc - optind, argv + optind);
    return cli_status();
}
