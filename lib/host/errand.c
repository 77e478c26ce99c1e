#include "host/errand.h"

#include "message/record.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void take(void *context, json_t *record)
{
    struct errand *errand = context;
    if (record_flag(record, "fault"))
        snprintf(errand->failure, sizeof errand->failure, "%s", record_text(record, "detail", "?"));
    json_decref(errand->last);
    errand->last = json_incref(record);
}

bool errand_run(struct errand *errand)
{
    struct crew crew;
    struct turn turn = {0};
    const char *input = errand->input ? errand->input : "";
    crew_init(&crew, &errand->pipeline, "", errand->seconds);
    crew.take = take;
    crew.context = errand;
    crew.silent = true;
    crew_start(&crew, &turn, CREW_PIPE, errand->shows ? STDOUT_FILENO : CREW_PIPE);
    while (!crew_tend(&crew, &turn)) {
        input += crew_write(&crew, &turn, input, strlen(input));
        if (!*input)
            crew_finish(&crew, &turn);
        if (turn.now > errand->seconds || *errand->failure)
            crew_kill(&crew);
        turn_next(&turn);
    }
    if (crew.failed && !*errand->failure)
        snprintf(errand->failure, sizeof errand->failure, "%s", crew.cause);
    return !*errand->failure;
}

void errand_free(struct errand *errand)
{
    pipeline_free(&errand->pipeline);
    json_decref(errand->last);
}
