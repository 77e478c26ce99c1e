#include "oneshot.h"

#include "message/record.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void take(void *context, json_t *record)
{
    struct oneshot *oneshot = context;
    if (record_flag(record, "fault"))
        snprintf(oneshot->failure, sizeof oneshot->failure, "%s",
                 record_text(record, "detail", "?"));
    json_decref(oneshot->last);
    oneshot->last = json_incref(record);
}

bool oneshot_run(struct oneshot *oneshot)
{
    struct supervisor supervisor;
    struct event_loop loop = {0};
    const char *input = oneshot->input ? oneshot->input : "";
    supervisor_init(&supervisor, &oneshot->pipeline, "", oneshot->seconds);
    supervisor.take = take;
    supervisor.context = oneshot;
    supervisor.quiet = true;
    supervisor_start(&supervisor, &loop, SUPERVISOR_PIPE,
                     oneshot->shows ? STDOUT_FILENO : SUPERVISOR_PIPE);
    while (!supervisor_step(&supervisor, &loop)) {
        input += supervisor_write(&supervisor, &loop, input, strlen(input));
        if (!*input)
            supervisor_finish(&supervisor, &loop);
        if (loop.now > oneshot->seconds || *oneshot->failure)
            supervisor_kill(&supervisor);
        event_loop_wait(&loop);
    }
    if (supervisor.failed && !*oneshot->failure)
        snprintf(oneshot->failure, sizeof oneshot->failure, "%s", supervisor.cause);
    return !*oneshot->failure;
}

void oneshot_free(struct oneshot *oneshot)
{
    pipeline_free(&oneshot->pipeline);
    json_decref(oneshot->last);
}
