#include "batch.h"

#include "cli/error.h"
#include "cli/output.h"
#include "job.h"
#include "process/chain.h"
#include "progress.h"
#include "render/wrap.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* How far later recordings may run ahead of the one being shown: in files, and in bytes held. */
enum { MAX_AHEAD = 1024, MAX_BUFFERED = 4 << 20, PROGRESS_MS = 250 };

struct batch {
    struct decode_plan *plan;
    struct decode_job *jobs; /* a ring of MAX_AHEAD */
    size_t shown, started;   /* counts of recordings */
    size_t running;
    bool any_output;
    int printer; /* nvx-print's input, or -1 */
    bool stopped, failed;
    struct progress progress;
};

static struct decode_job *job_at(const struct batch *batch, size_t index)
{
    return &batch->jobs[index % MAX_AHEAD];
}

static void add_stage(struct pipeline *chain, const struct pipeline *stages, size_t i)
{
    pipeline_add(chain, stages->stages[i].words[0]);
    for (char *const *word = stages->stages[i].words + 1; *word; word++)
        pipeline_argument(chain, "%s", *word);
}

static void add_input(struct pipeline *demod, const struct audio_request *request,
                      const struct part *parts)
{
    bool takes_rate = request->device || request->raw, has_dash = false;
    bool has_several = parts->next;
    for (const struct part *part = parts; part; part = part->next) {
        takes_rate |= audio_takes_rate(part->path);
        has_dash |= part->path[0] == '-' && part->path[1];
    }
    if (takes_rate && request->rate > 0) {
        pipeline_argument(demod, "--rate");
        pipeline_argument(demod, "%.10g", request->rate);
    }
    if (has_several)
        pipeline_argument(demod, "--parts");
    if (request->device || has_dash)
        pipeline_argument(demod, request->device ? "--device" : "--");
    for (const struct part *part = parts; part; part = part->next)
        pipeline_argument(demod, "%s", part->path);
}

static bool may_have_dsc(const struct demod_options *options)
{
    for (size_t i = 0; i < options->khz_count; i++)
        if (options->khz[i] > DIAL_HF_KHZ)
            return true;
    return options->khz_count == 0;
}

static void build_chain(struct pipeline *chain, const struct decode_plan *plan,
                        const struct part *parts)
{
    add_stage(chain, &plan->demod, 0);
    add_input(chain, &plan->demod_options->audio, parts);
    if (may_have_dsc(plan->demod_options)) {
        pipeline_add(chain, "nvx-dsc");
        pipeline_argument(chain, "--pass");
    }
    chain_add_fec(chain, plan->script);
    if (plan->merge)
        pipeline_argument(chain, "--soft");
    chain_add_frame(chain, plan->script);
    if (plan->unframed)
        pipeline_argument(chain, "--unframed");
}

static void add_output(struct buffer *line, const struct pipeline *print)
{
    for (size_t i = 0; i < print->count; i++) {
        struct pipeline stage = {0};
        add_stage(&stage, print, i);
        buffer_add_text(line, getenv("NVX_STATE") ? " | env -u NVX_STATE " : " | ");
        pipeline_format(&stage, line);
        pipeline_free(&stage);
    }
}

void decode_dry_run(const struct decode_plan *plan)
{
    size_t count = plan->recordings.count;
    bool grouped = plan->one_output && count > 1;
    for (size_t i = 0; i < count; i++) {
        struct pipeline chain = {0};
        struct buffer line = {0};
        buffer_add_text(&line, !grouped ? "" : i == 0 ? "{\n    " : "    ");
        build_chain(&chain, plan, plan->recordings.list[i]);
        pipeline_format(&chain, &line);
        if (!grouped || i + 1 == count) {
            buffer_add_text(&line, grouped ? "\n}" : "");
            add_output(&line, &plan->print);
        }
        buffer_add_text(&line, "\n");
        pipeline_free(&chain);
        output_buffer(&line);
    }
}

static size_t bytes_buffered(const struct batch *batch)
{
    size_t buffered = 0;
    for (size_t i = batch->shown; i < batch->started; i++)
        buffered += job_at(batch, i)->records.length + job_at(batch, i)->errors.length;
    return buffered;
}

static void start_jobs(struct batch *batch)
{
    const struct decode_plan *plan = batch->plan;
    while (batch->started < MIN(plan->recordings.count, batch->shown + MAX_AHEAD) &&
           batch->running < plan->jobs && bytes_buffered(batch) < MAX_BUFFERED) {
        const struct part *parts = plan->recordings.list[batch->started];
        struct decode_job *job = job_at(batch, batch->started++);
        *job = (struct decode_job){.name = strcmp(parts->path, "-") == 0 ? "standard input"
                                                                         : parts->path,
                                   .parts = parts,
                                   .start = plan->demod_options->start,
                                   .names_records = plan->names_files};
        build_chain(&job->chain, plan, parts);
        pipeline_argument(&job->chain, "--status");
        decode_job_start(job);
        batch->running++;
    }
}

static void step_jobs(struct batch *batch)
{
    struct decode_job *polled[DECODE_MAX_JOBS];
    struct pollfd fds[1 + DECODE_MAX_JOBS * DECODE_JOB_FDS] = {{.fd = STDOUT_FILENO}};
    size_t count = 0,
           end = bytes_buffered(batch) < MAX_BUFFERED ? batch->started : batch->shown + 1;
    for (size_t i = batch->shown; i < end; i++)
        if (job_at(batch, i)->running) {
            polled[count] = job_at(batch, i);
            decode_job_poll_fds(polled[count], &fds[1 + count * DECODE_JOB_FDS]);
            count++;
        }
    poll(fds, 1 + count * DECODE_JOB_FDS, PROGRESS_MS);
    batch->stopped |= fds[0].revents & (POLLERR | POLLHUP); /* the reader has gone */
    for (size_t i = 0; i < count; i++) {
        decode_job_step(polled[i], &fds[1 + i * DECODE_JOB_FDS]);
        batch->running -= !polled[i]->running;
    }
}

static void start_printer(struct batch *batch, const struct decode_job *job)
{
    if (batch->plan->names_files && !batch->plan->one_output) {
        struct buffer heading = {0}, safe = {0};
        const struct part *last = job->parts;
        while (last->next)
            last = last->next;
        buffer_printf(&heading, "%s==> %s", batch->any_output ? "\n" : "", job->name);
        if (last != job->parts)
            buffer_printf(&heading, " to %s", last->path);
        buffer_add_text(&heading, " <==\n");
        wrap_text(buffer_text(&heading), 0, &safe);
        buffer_free(&heading);
        output_buffer(&safe);
    }
    int ends[2];
    pipeline_pipe(ends);
    pipeline_start(&batch->plan->print, ends[0], STDOUT_FILENO, STDERR_FILENO);
    close(ends[0]);
    batch->printer = ends[1];
    batch->any_output = true;
}

static void finish_printer(struct batch *batch)
{
    if (batch->printer < 0)
        return;
    close(batch->printer);
    batch->printer = -1;
    struct buffer killed = {0};
    if (pipeline_wait(&batch->plan->print, &killed) != 0)
        batch->stopped = batch->failed = true;
    if (killed.length)
        cli_note("%s", buffer_text(&killed));
    buffer_free(&killed);
}

static void show_records(struct batch *batch, struct decode_job *job)
{
    if (batch->plan->print.count == 0) {
        output_buffer(&job->records);
        return;
    }
    if (batch->printer < 0)
        start_printer(batch, job);
    batch->stopped |= !write_all(batch->printer, job->records.bytes, job->records.length);
    buffer_free(&job->records);
}

static bool begins_with_part(const char *line, const struct decode_job *job)
{
    for (const struct part *part = job->parts; part; part = part->next) {
        const char *name = part == job->parts ? job->name : part->path;
        if (strncmp(line, name, strlen(name)) == 0 && line[strlen(name)] == ':')
            return true;
    }
    return false;
}

static void show_errors(struct decode_job *job)
{
    char *rest = job->errors.bytes;
    for (char *line; (line = strsep(&rest, "\n"));) {
        bool named = begins_with_part(line, job);
        if (*line)
            cli_note("%s%s%s", named ? "" : job->name, named ? "" : ": ", line);
        job->explained |= *line;
    }
    buffer_free(&job->errors);
}

static void show_outcome(const struct decode_plan *plan, const struct decode_job *job)
{
    struct buffer why = {0};
    if (!plan->merge || !job->outcome.has_fragment) /* a fragment may still become a message */
        outcome_explain(&job->outcome, &why);
    if (job->status != 0 && !job->explained)
        cli_note("%s: decoding failed, with exit status %d", job->name, job->status);
    else if (job->status == 0 && why.length)
        cli_note("%s: no message: %s", job->name, buffer_text(&why));
    else if (job->outcome.has_several_channels && plan->bare)
        cli_note("%s: the messages are from several channels; --details shows the channel of each",
                 job->name);
    buffer_free(&why);
}

/* Shows the earliest recording as far as it has come, and moves on past each that is done. */
static void show_results(struct batch *batch)
{
    while (batch->shown < batch->started && !batch->stopped) {
        struct decode_job *job = job_at(batch, batch->shown);
        if (job->errors.length || job->records.length || !job->running)
            progress_clear(&batch->progress);
        show_errors(job);
        if (job->records.length)
            show_records(batch, job);
        if (job->running)
            return;
        if (!batch->plan->one_output)
            finish_printer(batch);
        show_outcome(batch->plan, job);
        batch->failed |= job->status != 0;
        decode_job_free(job);
        batch->shown++;
    }
}

static void show_progress(struct batch *batch)
{
    const struct decode_job *job = job_at(batch, batch->shown);
    const struct outcome *outcome = &job->outcome;
    double length_s = job->parts->next ? job->parts_length_s : outcome->length_s;
    bool has_length = length_s > 0;
    double figure = has_length ? 100 * outcome->position_s / length_s : outcome->position_s;
    progress_show(&batch->progress, "[%zu/%zu] %3.0f%s %s", batch->shown + 1,
                  batch->plan->recordings.count, has_length ? MIN(figure, 100) : figure,
                  has_length ? "%" : " s", job->name);
}

int decode_run(struct decode_plan *plan)
{
    /* nvx-print would take it as the ship's receiver, and print from its queue. */
    unsetenv("NVX_STATE");
    struct batch batch = {
        .plan = plan,
        .jobs =
            cli_allocated(calloc(CLAMP(plan->recordings.count, 1, MAX_AHEAD), sizeof *batch.jobs)),
        .printer = -1,
        .progress = progress_start(),
    };
    while (batch.shown < plan->recordings.count && !batch.stopped) {
        start_jobs(&batch);
        show_progress(&batch);
        step_jobs(&batch);
        show_results(&batch);
    }
    progress_clear(&batch.progress);
    finish_printer(&batch);
    for (size_t i = batch.shown; i < batch.started; i++)
        decode_job_free(job_at(&batch, i));
    free(batch.jobs);
    return batch.failed ? EXIT_FAILURE : cli_status();
}
