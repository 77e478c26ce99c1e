/* Characters to message records. */
#include "cli/clock.h"
#include "cli/options.h"
#include "cli/records.h"
#include "frame/framer.h"
#include "message/bits.h"
#include "message/message.h"
#include "message/script.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

struct framing_options {
    double khz; /* where the input does not say */
    enum script script;
    bool fragments, unframed, status;
};

struct job {
    struct framing_options options;
    struct framer *framers[MAX_SIGNALS]; /* made on demand; plain text is signal 0 */
    struct buffer raw;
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

static void take_plain(struct job *job, const char *end)
{
    struct buffer text = {0};
    input_text_clean(&job->raw, end != NULL, &text);
    if (text.failed)
        cli_fail("out of memory");
    struct input_text input_text =
        input_text_plain(buffer_text(&text), job->options.khz, clock_utc());
    input_text.end = end;
    framer_add(framer_of(job, 0), &input_text);
    buffer_free(&text);
}

static void take_record(struct job *job, const struct input *input, json_t *record)
{
    if (record_is(record, "chars")) {
        struct input_text input_text;
        const char *wrong = input_text_read(&input_text, record, job->options.khz, clock_utc());
        int signal = 0;
        wrong = wrong ? wrong : signal_number_read(record, &signal);
        if (wrong)
            input_error(input, "%s", wrong);
        else
            framer_add(framer_of(job, signal), &input_text);
        return;
    }
    if (record_is(record, "bits"))
        cli_fail("the input is bits: put nvx-fec before nvx-frame");
    for (int signal = 0; signal < MAX_SIGNALS; signal++)
        if (job->framers[signal] && record_is(record, "status"))
            framer_tick(job->framers[signal], record_time(record, "time", NAN));
    write_record(record, job);
}

/* A message never runs on from one file into the next. */
static void read_file(struct job *job, char *path)
{
    struct input *input = input_open(1, &path);
    input_allow_partial_lines(input);
    bool in_line = false;
    for (struct line line; input_line(input, &line); in_line = line.unfinished) {
        if (!in_line && line.text[0] == '{' && line.text[1 + strspn(line.text + 1, " ")] == '"') {
            json_t *record = records_parse(input, &line, &(struct message){0});
            if (record)
                take_record(job, input, record);
            json_decref(record);
            continue;
        }
        buffer_add(&job->raw, line.text, line.length);
        buffer_add_text(&job->raw, line.unfinished ? "" : "\n");
        take_plain(job, NULL);
    }
    take_plain(job, "eof");
    for (int signal = 1; signal < MAX_SIGNALS; signal++)
        if (job->framers[signal])
            framer_add(job->framers[signal], &(struct input_text){.text = "", .end = "eof"});
    input_close(input);
}

/* No paths means standard input. */
static void framing_run(struct framing_options options, int count, char **paths)
{
    struct job job = {.options = options};
    for (int i = 0; i < MAX(count, 1); i++)
        read_file(&job, count > 0 ? paths[i] : "-");
    for (int signal = 0; signal < MAX_SIGNALS; signal++)
        framer_destroy(job.framers[signal]);
    buffer_free(&job.raw);
}

static const struct cli_program program = {
    "nvx-frame",
    "[OPTION...] [FILE...]",
    "Finds the messages in the characters from nvx-fec, or in any plain text.",
    (const struct cli_option[]){
        {'k', "khz", "KHZ", "the channel, if the input does not say (518)"},
        {'S', "script", "NAME", "latin, cyrillic or chinese (chinese on 486 kHz)"},
        {'f', "fragments", NULL, "also write text that has no sure header"},
        {'u', "unframed", NULL, "make messages of text that had no header at all"},
        {'s', "status", NULL, "pass status records on"},
        {0},
    },
};

int main(int argc, char **argv)
{
    struct framing_options options = {.khz = KHZ_INTERNATIONAL, .script = SCRIPT_AUTO};
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;) {
        if (key == 'k')
            options.khz = cli_khz();
        if (key == 'S')
            options.script = (enum script)cli_choice(script_names);
        options.fragments |= key == 'f';
        options.status |= key == 's';
        options.unframed |= key == 'u';
    }
    framing_run(options, argc - optind, argv + optind);
    return cli_status();
}
