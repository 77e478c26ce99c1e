/* The packets of SatDump and stdcdec, through joining, choosing and mending to a printed message.
 */
#include "../fuzz.h"

#include "render/layout.h"
#include "safetynet/egc_choice.h"
#include "safetynet/egc_joiner.h"
#include "safetynet/json_stream.h"

#include <math.h>

enum { PIECE = 500 };

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    return fuzz_mutate_records(data, size, max_size, seed);
}

static void check_call(void *context, struct egc_call *call)
{
    struct egc_call *last = context;
    struct egc_choice choice = egc_choice_default();
    egc_choice_refusal(&choice, &call->header, (struct egc_ship){FUZZ_SHIP, 0});
    egc_call_identity(&call->header, (char[EGC_IDENTITY_SIZE]){0});
    if (last->halves && egc_call_agrees(call, last))
        egc_call_merge(call, last);
    egc_call_free(last);
    *last = *call;
    last->halves = json_deep_copy(call->halves);

    struct buffer page = {0};
    json_t *record = egc_call_record(call, FUZZ_NOW);
    fuzz_check_record(record);
    layout_record(record, &(struct layout){.width = LAYOUT_DEFAULT_WIDTH}, &page);
    fuzz_check_page(&page);
    json_decref(record);
}

static void take_packets(struct json_stream *stream, struct egc_joiner *joiner)
{
    for (struct json_stream_item object; json_stream_next(stream, &object);
         json_decref(object.json)) {
        struct egc_packet packet = {0};
        if (object.json && !egc_packet_read(&packet, object.json))
            REQUIRE(egc_joiner_add(joiner, &packet, 1));
        buffer_free(&packet.text);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct egc_call last = {0};
    struct egc_joiner joiner = {.deliver = check_call, .context = &last};
    struct json_stream stream = {0};
    for (size_t at = 0; at < size; at += PIECE) {
        json_stream_feed(&stream, (const char *)data + at, MIN(size - at, PIECE));
        take_packets(&stream, &joiner);
    }
    json_stream_end(&stream);
    take_packets(&stream, &joiner);
    egc_joiner_expire(&joiner, INFINITY);
    json_stream_free(&stream);
    egc_call_free(&last);
    return 0;
}
