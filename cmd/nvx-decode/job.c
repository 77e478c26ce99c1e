#include "job.h"

#include "base/utf8.h"
#include "cli/error.h"
#include "cli/records.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { RECORDS, ERRORS };

void decode_job_start(struct decode_job *job)
{
    int records[2], errors[2];
    pipeline_pipe(records);
    pipeline_pipe(errors);
    pipeline_start(&job->chain, STDIN_FILENO, records[1], errors[1]);
    close(records[1]);
    close(errors[1]);
    job->inputs[RECORDS] = input_open_fd(records[0], job->name);
    job->inputs[ERRORS] = input_open_fd(errors[0], job->name);
    job->running = true;
    for (const struct part *part = job->parts; part; part = part->next)
        job->parts_length_s += part->info.length_s;
}

void decode_job_poll_fds(const struct decode_job *job, struct pollfd fds[DECODE_JOB_FDS])
{
    for (int i = 0; i < DECODE_JOB_FDS; i++)
        fds[i] = (struct pollfd){.fd = input_fd(job->inputs[i]), .events = POLLIN};
}

/* JSON takes only UTF-8, and a file's name may be any bytes. */
static void add_name(json_t *record, const char *name)
{
    struct buffer valid = {0};
    for (uint32_t character; (character = utf8_next(&name));)
        buffer_add_char(&valid, character);
    record_set_text(record, "file", buffer_text(&valid));
    buffer_free(&valid);
}

/* The part in which the record's text begins. */
static const struct part *find_part(const struct decode_job *job, const json_t *record)
{
    const struct part *part = job->parts;
    double shift = isnan(job->start) ? 0 : job->start - part->info.start;
    double time = record_time(record, "received", record_time(record, "time", NAN)) - shift;
    while (part->next && part->next->info.start <= time)
        part = part->next;
    return part;
}

static void take_record(struct decode_job *job, const struct line *line)
{
    struct message message;
    json_t *record = records_parse(job->inputs[RECORDS], line, &message);
    if (!record)
        return;
    outcome_add(&job->outcome, record);
    if (!record_is(record, "status")) {
        if (job->names_records)
            add_name(record, job->parts->next ? find_part(job, record)->path : job->name);
        record_format(record, &job->records);
    }
    json_decref(record);
}

/* The user ran nvx-decode, so the name of the stage is left off. */
static void take_error(struct decode_job *job, const char *text)
{
    const char *colon = strstr(text, ": ");
    if (strncmp(text, "nvx-", 4) == 0 && colon)
        text = colon + 2;
    buffer_printf(&job->errors, "%s\n", text);
}

static void finish(struct decode_job *job)
{
    struct buffer killed = {0};
    job->status = pipeline_wait(&job->chain, &killed);
    if (killed.length)
        buffer_printf(&job->errors, "%s\n", buffer_text(&killed));
    buffer_free(&killed);
    for (int i = 0; i < DECODE_JOB_FDS; i++) {
        input_close(job->inputs[i]);
        job->inputs[i] = NULL;
    }
    job->running = false;
}

void decode_job_step(struct decode_job *job, const struct pollfd fds[DECODE_JOB_FDS])
{
    for (int i = 0; i < DECODE_JOB_FDS; i++) {
        if (!fds[i].revents)
            continue;
        input_fill(job->inputs[i]);
        for (struct line line; input_take(job->inputs[i], &line);)
            if (i == RECORDS)
                take_record(job, &line);
            else
                take_error(job, line.text);
    }
    if (input_fd(job->inputs[RECORDS]) < 0 && input_fd(job->inputs[ERRORS]) < 0)
        finish(job);
    if (job->records.failed || job->errors.failed)
        cli_fail("out of memory");
}

void decode_job_free(struct decode_job *job)
{
    pipeline_free(&job->chain);
    for (int i = 0; i < DECODE_JOB_FDS; i++)
        input_close(job->inputs[i]);
    buffer_free(&job->records);
    buffer_free(&job->errors);
}
