#include "check_inputs.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "db/locks.h"
#include "db/status.h"
#include "live/inputs.h"
#include "message/record.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* A stalled pipe is detected after 10 s, and SafetyNET reports at the same interval. */
static const double GRACE_S = 15, END_S = 8;

struct input_check {
    double seconds;
    json_t *heard, *decided; /* both by label */
};

static struct input_check begin(double seconds)
{
    return (struct input_check){seconds, cli_allocated(json_object()),
                                cli_allocated(json_object())};
}

static void add_status(struct input_check *check, const char *label, json_t *status, double heard_s)
{
    if (json_object_get(check->decided, label))
        return;
    json_object_set(check->heard, label, status);
    if (record_flag(status, "fault") || heard_s >= check->seconds)
        json_object_set_new(check->decided, label, json_true());
}

static bool is_decided(const struct input_check *check)
{
    size_t count = json_object_size(check->heard);
    return count > 0 && json_object_size(check->decided) == count;
}

static void take(void *context, const struct plan_input *input, json_t *record)
{
    if (record_is(record, "status"))
        add_status(context, input->label, record, record_number(record, "position_s", INFINITY));
}

json_t *check_inputs_run(struct plan *plan, double seconds)
{
    struct input_check check = begin(seconds);
    for (size_t i = 0; i < plan->input_count; i++)
        add_status(&check, plan->inputs[i].label, json_null(), 0);
    struct inputs *receivers =
        inputs_open(plan, &(struct inputs_options){seconds + GRACE_S, true, true, take, &check});
    struct event_loop loop = {0};
    while (inputs_step(receivers, &loop, false) && !is_decided(&check) &&
           loop.now < seconds + GRACE_S)
        event_loop_wait(&loop);
    json_object_update(check.decided, check.heard);
    for (double end = loop.now + END_S; inputs_step(receivers, &loop, true) && loop.now < end;)
        event_loop_wait(&loop);
    inputs_close(receivers);
    json_decref(check.decided);
    return check.heard;
}

/* Only a record newer than the test proves that a receiver works. Rigs report less often. */
static void add_saved_status(struct input_check *check, json_t *status, double waited_s)
{
    bool counts = record_number(status, "age_s", INFINITY) <= waited_s ||
                  record_flag(status, "fault") || !json_object_get(status, "khz");
    struct buffer label = {0};
    status_label(status, &label);
    add_status(check, buffer_text(&label), counts ? status : json_null(), counts ? waited_s : 0);
    buffer_free(&label);
}

json_t *check_inputs_follow(struct state *state, double seconds)
{
    struct input_check check = begin(seconds);
    int watcher = lock_file_take(state_folder(state), LOCK_FILE_WATCH);
    double began = clock_monotonic();
    while (!is_decided(&check) && clock_monotonic() < began + seconds + GRACE_S) {
        usleep(100000);
        json_t *list = status_list(state, false);
        for (size_t i = 0; i < json_array_size(list); i++)
            if (record_text_is(json_array_get(list, i), "part", "receiver"))
                add_saved_status(&check, json_array_get(list, i), clock_monotonic() - began);
        json_decref(list);
    }
    if (watcher >= 0)
        close(watcher);
    json_decref(check.decided);
    return check.heard;
}

bool check_inputs_result(const json_t *status, struct buffer *words)
{
    if (json_is_null(status) || record_flag(status, "fault")) {
        buffer_add_text(words, record_text(status, "detail", "no samples arrive"));
        return false;
    }
    if (!json_object_get(status, "level_db")) {
        buffer_add_text(words, "it is running, and reports no fault");
        return true;
    }
    buffer_printf(words, "level %.0f dB", record_number(status, "level_db", 0));
    if (json_object_get(status, "centre_hz"))
        buffer_printf(words, ", a signal at %.0f Hz with SNR %.0f dB",
                      record_number(status, "centre_hz", 0), record_number(status, "snr_db", 0));
    else
        buffer_add_text(words, ", no signal at present");
    if (record_flag(status, "clipping"))
        buffer_add_text(words, "; the input is clipping, so reduce the audio level");
    return true;
}
