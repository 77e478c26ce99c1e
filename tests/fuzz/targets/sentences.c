/* IEC 61162 sentences from the bridge. A line that begins with '+' is given its checksum. */
#include "../fuzz.h"

#include "bridge/annunciator.h"
#include "bridge/control.h"
#include "bridge/datagram.h"
#include "bridge/fix.h"
#include "bridge/nrx.h"

#include <math.h>
#include <string.h>

struct parts {
    struct alerts alerts;
    struct annunciator annunciator;
    struct clocks now;
    struct nrx_reader reader;
    json_t *records;
};

static void add_with_checksums(const char *text, size_t size, struct buffer *stream)
{
    for (size_t at = 0, length; at < size; at += length + 1) {
        const char *line = text + at, *end = memchr(line, '\n', size - at);
        length = end ? (size_t)(end - line) : size - at;
        if (*line == '+')
            buffer_printf(stream, "$%.*s*%02X\r", (int)length - 1, line + 1,
                          sentence_checksum(line + 1, length - 1));
        else
            buffer_add(stream, line, length);
        buffer_add_text(stream, "\n");
    }
}

static void hear(struct parts *parts, const struct sentence *sentence)
{
    struct buffer answer = {0};
    struct mask_command command;
    struct fix fix;
    double khz;
    if (fix_read(sentence, &fix) && !isnan(fix.latitude))
        REQUIRE(position_is_valid((struct position){fix.latitude, fix.longitude}));
    if (sentence_is(sentence, "NRM") && control_read_nrm(sentence, &command, &answer))
        control_report_mask(command.function, command.khz, command.mask, &answer);
    if (sentence_is(sentence, "FSI") && control_read_fsi(sentence, &khz, &answer))
        control_report_frequency(khz, &answer);
    if (sentence_is(sentence, "NRX"))
        nrx_read(&parts->reader, sentence, parts->records);

    parts->now.monotonic += 11;
    annunciator_handle(&parts->annunciator, sentence, parts->now, &answer);
    annunciator_tick(&parts->annunciator, parts->now);
    do
        fuzz_check_sentences(&answer);
    while (annunciator_next(&parts->annunciator, parts->now, &answer));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct parts parts;
    parts = (struct parts){
        .alerts.subscribers = NOTIFY_BRIDGE, .now = {1, FUZZ_NOW}, .records = json_array()};
    annunciator_init(&parts.annunciator, &parts.alerts, parts.now);
    alert_raise(&parts.alerts, &(struct alert_cause){.kind = ALERT_SAR}, parts.now);
    alert_raise(&parts.alerts, &(struct alert_cause){.kind = ALERT_RECEIVER}, parts.now);

    size_t header = datagram_header_length((const char *)data, size);
    struct buffer stream = {0};
    struct sentence_scanner scanner = {0};
    add_with_checksums((const char *)data + header, size - header, &stream);
    for (size_t i = 0; i < stream.length; i++) {
        struct sentence sentence;
        const char *line = sentence_scan(&scanner, stream.bytes[i]);
        if (line && !sentence_parse(&sentence, line))
            hear(&parts, &sentence);
    }
    buffer_free(&stream);

    nrx_finish(&parts.reader, parts.records);
    for (size_t i = 0; i < json_array_size(parts.records); i++)
        fuzz_check_record(json_array_get(parts.records, i));
    json_decref(parts.records);
    alert_free_all(&parts.alerts);
    return 0;
}
