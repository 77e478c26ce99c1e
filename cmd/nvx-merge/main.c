/* Joins damaged copies of one message. */
#include "cli/clock.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/pipe_ack_reader.h"
#include "cli/records.h"
#include "merge/merger.h"
#include "merge/repeat.h"
#include "message/script.h"
#include "message/soft.h"
#include "once.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OPTION_ONCE = 1 };
enum { RECENT = 16 }; /* messages; other receivers may deliver some before a soft record follows */

static const struct cli_program program = {
    "nvx-merge",
    "[--once] [FILE...]",
    "Corrects each copy of a message with the help of its earlier copies.",
    (const struct cli_option[]){
        {OPTION_ONCE, "once", NULL, "wait for the end of the input, and write each message once"},
        {0},
    },
};

struct job {
    bool is_once;
    struct once once;
    struct merger *merger;
    struct combiner combiner;
    struct message recent[RECENT]; /* a ring, which holds a reference to each record */
    size_t message_count;
    struct segment segment;
};

static void put(struct job *job, json_t *record, const struct combination *combination)
{
    if (job->is_once && !record_is(record, "status"))
        once_add(&job->once, record, combination);
    else
        records_write(record);
}

static void take_message(struct job *job, struct message *message)
{
    merger_add(job->merger, message);
    struct message *recent = &job->recent[job->message_count++ % RECENT];
    json_decref(recent->record);
    *recent = *message;
    json_incref(recent->record);
}

/* Whether the newest copy has already given a record that is as good as the joined one. */
static bool is_needless(const struct job *job, const struct message *joined,
                        const struct copy_origin *newest)
{
    for (const struct message *own = job->recent; own < job->recent + RECENT; own++) {
        if (!own->record || strcmp(own->id, joined->id) != 0 || !is_from(own->record, newest))
            continue;
        struct repeat_comparison comparison = repeat_compare(joined, own);
        if (comparison.same_text && !comparison.copy_adds)
            return true;
    }
    return false;
}

/* Whether the copy is so good that joining could not improve its message. */
static bool is_perfect(const struct job *job, const struct soft_copy *copy)
{
    for (const struct message *own = job->recent; own < job->recent + RECENT; own++)
        if (own->record && own->whole && own->errors == 0 && is_from(own->record, &copy->origin))
            return soft_copy_is_clean(copy);
    return false;
}

static enum script script_of(const json_t *soft)
{
    enum script script = SCRIPT_LATIN;
    while (script < SCRIPT_AUTO && !record_text_is(soft, "script", script_names[script]))
        script++;
    return script;
}

static void take_soft(struct job *job, struct input *input, const json_t *soft)
{
    double khz = record_number(soft, "khz", KHZ_INTERNATIONAL);
    const char *wrong = khz < 1 || khz > 1e7 ? "\"khz\" is not a frequency"
                                             : soft_read(&job->segment, soft, clock_utc());
    if (wrong) {
        input_error(input, "%s", wrong);
        return;
    }
    struct soft_copy *copy = cli_allocated(soft_copy_create(&job->segment, khz, source_of(soft)));
    /* --once joins a perfect copy too, to find the fragments that it replaces. */
    if (!job->is_once && is_perfect(job, copy)) {
        combiner_store(&job->combiner, copy);
        return;
    }
    output_flush(); /* joining can take a second */
    struct combination combination;
    combiner_add(&job->combiner, copy, record_flag(soft, "third_shift"), &combination);
    for (size_t i = 0; i < json_array_size(combination.records); i++) {
        json_t *record = json_array_get(combination.records, i);
        struct message message;
        if (record_text(soft, "file", NULL))
            record_set_text(record, "file", record_text(soft, "file", ""));
        script_apply(record, script_of(soft));
        if (job->is_once || (record_is(record, "message") && !message_read(&message, record, 0) &&
                             !is_needless(job, &message, &combination.origins[0])))
            put(job, record, &combination);
    }
    json_decref(combination.records);
}

int main(int argc, char **argv)
{
    struct job *job = cli_allocated(calloc(1, sizeof *job));
    for (int key; (key = cli_next(&program, argc, argv)) != CLI_DONE;)
        job->is_once |= key == OPTION_ONCE;
    output_start_buffering();
    struct ack_reader reader;
    ack_reader_open(&reader, argc - optind, argv + optind);
    reader.forwards = !job->is_once;
    if (job->is_once)
        ack_reader_set_volatile(true);
    job->merger = cli_allocated(merger_create());
    struct message message;
    for (json_t *record; (record = ack_reader_next_record(&reader, &message));
         json_decref(record)) {
        if (message.record)
            take_message(job, &message);
        if (record_is(record, "soft"))
            take_soft(job, reader.input, record);
        else
            put(job, record, NULL);
    }
    once_finish(&job->once);
    for (size_t i = 0; i < RECENT; i++)
        json_decref(job->recent[i].record);
    combiner_free(&job->combiner);
    merger_destroy(job->merger);
    free(job);
    ack_reader_close(&reader);
    return cli_status();
}
