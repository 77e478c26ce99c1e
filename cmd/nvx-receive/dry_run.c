/* The plan as a shell script. Named pipes replace the routing that nvx-receive does. */
#include "dry_run.h"

static const char PROLOGUE[] = "pipes=$(mktemp -d) || exit\n"
                               "trap 'rm -r \"$pipes\"' EXIT\n"
                               "trap 'kill $running 2>/dev/null; exit' INT TERM HUP\n"
                               "running=\n";

struct script {
    struct buffer pipes, lines;
};

static void add_pipe(struct buffer *text, const char *before, const char *name, size_t number)
{
    buffer_printf(text, "%s\"$pipes/%s", before, name);
    if (number)
        buffer_printf(text, "%zu", number);
    buffer_add_text(text, "\"");
}

/* Each pipe has one reader, so the pipe is added to mkfifo together with that reader. */
static void add_reading(struct script *script, const char *name, size_t number)
{
    add_pipe(&script->pipes, " ", name, number);
    add_pipe(&script->lines, "<", name, number);
    buffer_add_text(&script->lines, " ");
}

static void end_line(struct script *script)
{
    buffer_add_text(&script->lines, " &\nrunning=\"$running $!\"\n");
}

static void add_output(struct script *script, const struct plan_output *output)
{
    if (output->kind != CONFIG_WEB)
        add_reading(script, config_kind_names[output->kind], 0);
    pipeline_format(&output->pipeline, &script->lines);
    buffer_add_text(&script->lines, output->kind == CONFIG_SCREEN ? "" : " >/dev/null");
    end_line(script);
}

static void add_fanout(struct script *script, const struct plan *plan, size_t fanout)
{
    /* A background job's standard input is /dev/null, so the real one is passed as fd 3. */
    if (plan->fanouts[fanout].from_stdin)
        buffer_add_text(&script->lines, "exec 3<&0\n<&3 ");
    pipeline_format(&plan->fanouts[fanout].pipeline, &script->lines);
    buffer_add_text(&script->lines, " | tee");
    for (size_t i = 0; i < plan->input_count; i++)
        if (plan->inputs[i].fanout == (int)fanout)
            add_pipe(&script->lines, " ", "samples", i + 1);
    buffer_add_text(&script->lines, " >/dev/null");
    end_line(script);
}

static void add_input(struct script *script, const struct plan *plan, size_t input)
{
    if (plan->inputs[input].fanout >= 0)
        add_reading(script, "samples", input + 1);
    pipeline_format(&plan->inputs[input].pipeline, &script->lines);
}

static void add_inputs(struct script *script, const struct plan *plan)
{
    if (plan->input_count == 1) {
        add_input(script, plan, 0);
        return;
    }
    for (size_t i = 0; i < plan->input_count; i++) {
        add_input(script, plan, i);
        add_pipe(&script->lines, " >", "records", i + 1);
        end_line(script);
    }
    struct pipeline join = {0};
    pipeline_add(&join, "nvx-receive");
    pipeline_argument(&join, "--join");
    pipeline_format(&join, &script->lines);
    pipeline_free(&join);
    for (size_t i = 0; i < plan->input_count; i++) {
        add_pipe(&script->pipes, " ", "records", i + 1);
        add_pipe(&script->lines, " ", "records", i + 1);
    }
}

static void add_merge(struct script *script, const struct plan *plan)
{
    buffer_add_text(&script->lines, " |\n    ");
    pipeline_format(&plan->merge, &script->lines);
    buffer_add_text(&script->lines, " | tee");
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        if (plan->outputs[i].pipeline.count > 0 && plan->outputs[i].kind != CONFIG_WEB)
            add_pipe(&script->lines, " ", config_kind_names[plan->outputs[i].kind], 0);
    buffer_add_text(&script->lines, " >/dev/null");
    end_line(script);
}

void dry_run_script(const struct plan *plan, struct buffer *text)
{
    struct script script = {0};
    for (size_t i = 0; i < PLAN_OUTPUTS; i++)
        if (plan->outputs[i].pipeline.count > 0)
            add_output(&script, &plan->outputs[i]);
    for (size_t i = 0; i < plan->fanout_count; i++)
        add_fanout(&script, plan, i);
    add_inputs(&script, plan);
    add_merge(&script, plan);
    buffer_printf(text, "%smkfifo%s\n%swait\n", PROLOGUE, buffer_text(&script.pipes),
                  buffer_text(&script.lines));
    text->failed |= script.pipes.failed || script.lines.failed;
    buffer_free(&script.pipes);
    buffer_free(&script.lines);
}
