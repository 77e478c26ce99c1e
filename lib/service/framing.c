#include "service/framing.h"

#include "frame/framer.h"
#include "host/cli.h"
#include "host/clock.h"
#include "host/records.h"

#include <math.h>
#include <string.h>

struct job {
    struct framing_options options;
    struct framer *framer;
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
    if (record_is(record, "message") && record_says(record, "end", "limit"))
        cli_note("%s is cut at %d characters", record_text(record, "id", ""), MESSAGE_LONGEST);
}

static void take_plain(struct job *job, const char *end)
{
    struct buffer text = {0};
    passage_clean(&job->raw, end != NULL, &text);
    if (text.failed)
        cli_fail("out of memory");
    struct passage passage = passage_plain(buffer_text(&text), job->options.khz, clock_utc());
    passage.end = end;
    framer_add(job->framer, &passage);
    buffer_free(&text);
}

static void take_record(struct job *job, const struct input *input, json_t *record)
{
    if (record_is(record, "chars")) {
        struct passage passage;
        const char *wrong = passage_read(&passage, record, job->options.khz, clock_utc());
        if (wrong)
            input_error(input, "%s", wrong);
        else
            framer_add(job->framer, &passage);
        return;
    }
    if (record_is(record, "bits"))
        cli_fail("the input is bits: put nvx-fec before nvx-frame");
    if (record_is(record, "status"))
        framer_tick(job->framer, record_time(record, "time", NAN));
    write_record(record, job);
}

/* A message never runs on from one file into the next. */
static void read_file(struct job *job, char *path)
{
    struct input *input = input_open(1, &path);
    input_allow_pieces(input);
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
    input_close(input);
}

void framing_run(struct framing_options options, int count, char **paths)
{
    struct job job = {.options = options};
    job.framer = cli_allocated(framer_create(options.unframed, write_framed, &job));
    for (int i = 0; i < MAX(count, 1); i++)
        read_file(&job, count > 0 ? paths[i] : "-");
    framer_destroy(job.framer);
    buffer_free(&job.raw);
}
