#include "ins.h"

#include "bridge/nrx.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/records.h"

#include <math.h>

enum { GROUP_TIMEOUT_S = 10 };

struct reader {
    struct bridge_loop bridge;
    struct nrx_reader nrx;
    json_t *records;
    double heard;
};

static const char *take_sentence(void *self, const struct sentence *sentence)
{
    struct reader *reader = self;
    if (!sentence_is(sentence, "NRX"))
        return NULL;
    reader->heard = clock_monotonic();
    return nrx_read(&reader->nrx, sentence, reader->records);
}

static void write_records(struct reader *reader)
{
    for (size_t i = 0; i < json_array_size(reader->records); i++) {
        json_t *record = json_array_get(reader->records, i);
        struct message message;
        bool has_khz = json_object_get(record, "khz");
        double now = floor(bridge_now(&reader->bridge).utc);
        if (record_is(record, "message"))
            message_read(&message, record, now);
        else if (!json_object_get(record, "received"))
            record_set_time(record, "received", now);
        /* A frequency that the sentence did not give is not made up. */
        if (!has_khz)
            json_object_del(record, "khz");
        records_write(record);
        reader->heard = clock_monotonic(); /* time spent writing is not a pause in the group */
    }
    json_array_clear(reader->records);
}

/* A missing sentence must not delay a warning for ever. */
static bool step(void *self)
{
    struct reader *reader = self;
    write_records(reader);
    if (clock_monotonic() > reader->heard + GROUP_TIMEOUT_S)
        nrx_finish(&reader->nrx, reader->records);
    return false;
}

void ins_read(const struct bridge_options *options)
{
    static const struct bridge_callbacks callbacks = {.sentence = take_sentence, .step = step};
    struct reader reader = {.records = cli_allocated(json_array())};
    bridge_loop_run(&reader.bridge, options, &callbacks, &reader);
    nrx_finish(&reader.nrx, reader.records);
    write_records(&reader);
    json_decref(reader.records);
}
