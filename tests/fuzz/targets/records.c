/* Records, through merging, the rule for repeats, cancellations, layout, NRX, alerts and steering.
 */
#include "../fuzz.h"

#include "bridge/annunciator.h"
#include "bridge/cause.h"
#include "bridge/nrx.h"
#include "cli/records.h"
#include "combine/combiner.h"
#include "dsc/call.h"
#include "hf/steering.h"
#include "merge/merger.h"
#include "merge/repeat.h"
#include "message/soft.h"
#include "render/layout.h"
#include "warning/notice.h"

#include <math.h>

enum { MAX_COPIES = 8 };
static const struct clocks NOW = {1, FUZZ_NOW};

struct parts {
    struct merger *merger;
    struct combiner combiner;
    struct repeat_copy copies[MAX_COPIES];
    size_t copy_count;
    struct alerts alerts;
    struct annunciator annunciator;
    struct steering steering;
};

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    return fuzz_mutate_records(data, size, max_size, seed);
}

static void take_soft(struct parts *parts, const json_t *record)
{
    static struct segment segment;
    if (soft_read(&segment, record, FUZZ_NOW))
        return;
    struct combination combination;
    combiner_add(&parts->combiner, soft_copy_create(&segment, 518, 0), false, &combination);
    for (size_t i = 0; i < json_array_size(combination.records); i++)
        fuzz_check_record(json_array_get(combination.records, i));
    json_decref(combination.records);
}

static void take_message(struct parts *parts, struct message *message)
{
    merger_add(parts->merger, message);
    repeat_classify(message, parts->copies, parts->copy_count);
    if (parts->copy_count < MAX_COPIES) {
        json_incref(message->record);
        parts->copies[parts->copy_count++] =
            (struct repeat_copy){*message, message->received, 0, 0};
    }
    notice_read(message, &(struct notice){0});

    struct buffer group = {0};
    for (size_t offset = 0; !nrx_write(message, 0, &offset, &group);)
        ;
    fuzz_check_sentences(&group);
}

static void lay_out(json_t *record, bool bare)
{
    struct layout layout = {.width = LAYOUT_DEFAULT_WIDTH, .bare = bare, .fragments = true};
    struct buffer page = {0};
    if (layout_wants(record, &layout))
        layout_record(record, &layout, &page);
    fuzz_check_page(&page);
}

static void announce(struct parts *parts, json_t *record, const struct message *message)
{
    struct alert_cause cause;
    if (message->record
            ? cause_of_message(message, &cause)
            : cause_of_call(record, &parts->alerts, &cause) || cause_of_status(record, &cause))
        alert_raise(&parts->alerts, &cause, NOW);
    struct buffer group = {0};
    while (annunciator_next(&parts->annunciator, NOW, &group))
        fuzz_check_sentences(&group);
}

static void list_alerts(struct alerts *alerts)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);) {
        json_t *listed = alert_record(alert);
        fuzz_check_record(listed);
        json_decref(listed);
    }
}

static void steer(struct steering *steering, const json_t *record)
{
    if (steering_is_announcement(record, steering->schedule, FUZZ_SHIP, 0))
        steering_announce(steering, record, NOW.monotonic);
    steering_observe(steering, record, 8416.5, NOW.monotonic);
    steering_goal(steering, NOW.monotonic, NOW.utc);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct schedule no_schedule;
    static struct parts parts;
    parts = (struct parts){.merger = merger_create(),
                           .alerts.subscribers = NOTIFY_BRIDGE,
                           .steering = {.schedule = &no_schedule, .home_khz = NAN, .wait_s = 60}};
    annunciator_init(&parts.annunciator, &parts.alerts, NOW);

    struct input *input = fuzz_input(data, size);
    for (struct line line; input_line(input, &line);) {
        call_parse(line.text, &(struct dsc_call){0}, (char[RECORD_ERROR_SIZE]){0});
        struct message message;
        json_t *record = records_parse(input, &line, &message);
        if (!record)
            continue;
        if (message.record)
            take_message(&parts, &message);
        take_soft(&parts, record);
        fuzz_check_record(record);
        lay_out(record, false);
        lay_out(record, true);
        announce(&parts, record, &message);
        steer(&parts.steering, record);
        json_decref(record);
    }
    input_close(input);

    for (size_t i = 0; i < parts.copy_count; i++)
        json_decref(parts.copies[i].message.record);
    list_alerts(&parts.alerts);
    alert_free_all(&parts.alerts);
    combiner_free(&parts.combiner);
    merger_destroy(parts.merger);
    return 0;
}
