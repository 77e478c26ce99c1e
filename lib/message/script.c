#include "message/script.h"

#include "base/utf8.h"
#include "charset/chinese.h"
#include "charset/cyrillic.h"
#include "message/error_burst.h"
#include "message/message.h"

#include <math.h>

enum { KHZ_CHINESE = 486 };

const char *const script_names[] = {"latin", "cyrillic", "chinese", NULL};

static void move(json_t *record, const char *from, const char *to)
{
    json_t *value = json_object_get(record, from);
    if (value)
        json_object_set(record, to, value);
    else
        json_object_del(record, to);
    json_object_del(record, from);
}

/* A lost letter costs a whole character, so the errors are counted again. */
static void count_errors(json_t *record, const char *text)
{
    message_count_errors(record, text, '*');
    double worst_s = CHINESE_LETTERS * error_burst_worst_s(text, '*');
    record_set_number(record, "worst_s", fmax(worst_s, record_number(record, "worst_s", 0)), 2);
}

static bool apply_chinese(json_t *record, const char *letters)
{
    const char *rated = message_sure_digits(record, utf8_length(letters));
    struct buffer text = {0}, sure = {0};
    bool coded = chinese_read(letters, rated, &text, &sure);
    bool failed = text.failed || sure.failed;
    if (coded && !failed) {
        record_set_text(record, "script", script_names[SCRIPT_CHINESE]);
        record_set_text(record, "raw", letters);
        record_set_text(record, "text", buffer_text(&text));
        move(record, "sure", "raw_sure");
        if (rated)
            record_set_text(record, "sure", buffer_text(&sure));
        count_errors(record, buffer_text(&text));
    }
    buffer_free(&text);
    buffer_free(&sure);
    return !failed;
}

static bool apply_cyrillic(json_t *record, const char *letters)
{
    struct buffer text = {0}, raw = {0};
    cyrillic_read(letters, &text);
    cyrillic_to_latin(letters, &raw);
    bool failed = text.failed || raw.failed;
    if (!failed) {
        record_set_text(record, "script", script_names[SCRIPT_CYRILLIC]);
        record_set_text(record, "raw", buffer_text(&raw));
        record_set_text(record, "text", buffer_text(&text));
    }
    buffer_free(&text);
    buffer_free(&raw);
    return !failed;
}

bool script_apply(json_t *record, enum script script)
{
    const char *text = record_text(record, "text", "");
    if (!(record_is(record, "message") || record_is(record, "fragment")) ||
        json_object_get(record, "script") || utf8_length(text) > MESSAGE_MAX_LENGTH ||
        record_text_is(record, "service", "safetynet"))
        return true;
    if (script == SCRIPT_CHINESE ||
        (script == SCRIPT_AUTO && fabs(record_number(record, "khz", 0) - KHZ_CHINESE) < 0.5))
        return apply_chinese(record, text);
    if (script != SCRIPT_LATIN && cyrillic_is_in(text))
        return apply_cyrillic(record, text);
    return script != SCRIPT_CYRILLIC || !cyrillic_could_be(text) || apply_cyrillic(record, text);
}

enum script script_undo(json_t *record)
{
    enum script script = SCRIPT_LATIN;
    if (record_text_is(record, "script", script_names[SCRIPT_CHINESE]) &&
        record_text(record, "raw", NULL)) {
        script = SCRIPT_CHINESE;
        move(record, "raw", "text");
        move(record, "raw_sure", "sure");
    } else if (record_text_is(record, "script", script_names[SCRIPT_CYRILLIC])) {
        script = SCRIPT_CYRILLIC;
        struct buffer sent = {0};
        cyrillic_as_sent(record_text(record, "text", ""), &sent);
        if (!sent.failed)
            record_set_text(record, "text", buffer_text(&sent));
        buffer_free(&sent);
        json_object_del(record, "raw");
    }
    if (script != SCRIPT_LATIN)
        json_object_del(record, "script");
    return script;
}
