#include "safetynet/egc_call.h"

#include "message/message.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MIN_HALF = 8,  /* underscores for a missing half */
    MAX_GAP = 400, /* and for any number of them in a row: ten printed lines */
    MAX_BREAK = 3, /* CR CR LF */
};

static size_t length_of(const struct egc_call *call)
{
    return json_array_size(call->halves);
}

static const char *half(const struct egc_call *call, size_t index)
{
    return json_string_value(json_array_get(call->halves, index));
}

/* Takes ownership of the value. */
static bool put(struct egc_call *call, size_t index, json_t *value)
{
    while (length_of(call) <= index && json_array_append(call->halves, json_null()) == 0)
        continue;
    return json_array_set_new(call->halves, index, value) == 0;
}

bool egc_call_from_packet(struct egc_call *call, const struct egc_packet *packet)
{
    *call = (struct egc_call){packet->header, json_array(),
                              !packet->more_follow && packet->kind != EGC_FIRST};
    size_t index = 2 * (size_t)(packet->place - 1) + (packet->kind == EGC_SECOND);
    return put(call, index, json_string(buffer_text(&packet->text))) &&
           (packet->kind != EGC_SINGLE || put(call, index + 1, json_string("")));
}

void egc_call_free(struct egc_call *call)
{
    json_decref(call->halves);
    call->halves = NULL;
}

char *egc_call_identity(const struct egc_header *header, char text[EGC_IDENTITY_SIZE])
{
    snprintf(text, EGC_IDENTITY_SIZE, "%d %02x:%s %d", header->number, header->address.code,
             header->address.hex, header->priority);
    return text;
}

bool egc_call_is_complete(const struct egc_call *call)
{
    for (size_t i = 0; i < length_of(call); i++)
        if (!half(call, i))
            return false;
    return call->ended;
}

bool egc_call_is_clean(const struct egc_call *call)
{
    for (size_t i = 0; i < length_of(call); i++)
        if (!half(call, i) || strchr(half(call, i), EGC_BAD))
            return false;
    return call->ended;
}

static bool is_break(char character)
{
    return character == '\r' || character == '\n';
}

static bool halves_agree(const char *one, const char *other)
{
    for (; *one && *other; one++, other++)
        if (*one != *other && *one != EGC_BAD && *other != EGC_BAD &&
            !(is_break(*one) && is_break(*other)))
            return false;
    return *one == *other;
}

bool egc_call_agrees(const struct egc_call *one, const struct egc_call *other)
{
    if ((one->ended && length_of(other) > length_of(one)) ||
        (other->ended && length_of(one) > length_of(other)) ||
        one->header.prejoined != other->header.prejoined)
        return false;
    for (size_t i = 0; i < MIN(length_of(one), length_of(other)); i++)
        if (half(one, i) && half(other, i) && !halves_agree(half(one, i), half(other, i)))
            return false;
    return true;
}

static bool merge_half(struct egc_call *call, size_t index, const char *from)
{
    const char *held = half(call, index);
    if (!held)
        return put(call, index, json_string(from));
    char *text = strchr(held, EGC_BAD) ? strdup(held) : NULL;
    for (size_t i = 0; text && text[i]; i++)
        if (text[i] == EGC_BAD)
            text[i] = from[i];
    bool filled = text && strcmp(text, held) != 0 && put(call, index, json_string(text));
    free(text);
    return filled;
}

bool egc_call_merge(struct egc_call *call, const struct egc_call *from)
{
    bool added = from->ended && !call->ended;
    call->ended |= from->ended;
    call->header.cr_as_lf |= from->header.cr_as_lf;
    for (size_t i = 0; i < length_of(from); i++)
        if (half(from, i))
            added |= merge_half(call, i, half(from, i));
    return added;
}

/* A call that has not ended lacks at least one more half. */
static size_t least_length(const struct egc_call *call)
{
    return length_of(call) + !call->ended;
}

static void join_halves(const struct egc_call *call, struct buffer *joined)
{
    size_t longest[2] = {0}, gap = 0;
    for (size_t i = 0; i < length_of(call); i++)
        if (half(call, i))
            longest[i % 2] = MAX(longest[i % 2], strlen(half(call, i)));
    for (size_t i = 0; i < least_length(call); i++) {
        size_t likely = MAX(longest[i % 2] ? longest[i % 2] : longest[1 - i % 2], MIN_HALF);
        if (half(call, i)) {
            buffer_add_text(joined, half(call, i));
            gap = 0;
        }
        for (; !half(call, i) && likely > 0 && gap < MAX_GAP; likely--, gap++)
            buffer_add_char(joined, '_');
    }
}

/* Where CR cannot be distinguished from LF, the commonest run of them is taken for one line end. */
static size_t usual_break(const char *text)
{
    size_t seen[MAX_BREAK + 1] = {0}, usual = 2;
    for (size_t run; *(text += strcspn(text, "\r\n")); text += run)
        if ((run = strspn(text, "\r\n")) <= MAX_BREAK)
            seen[run]++;
    for (size_t run = 1; run <= MAX_BREAK; run++)
        if (seen[run] > seen[usual])
            usual = run;
    return usual;
}

/* How many lines end in a run of CR and LF. */
static size_t lines_ended(const char *breaks, size_t run, size_t usual)
{
    size_t feeds = 0;
    for (size_t i = 0; i < run; i++)
        feeds += breaks[i] == '\n';
    return MAX(usual ? run / usual : feeds, 1);
}

void egc_call_text(const struct egc_call *call, struct buffer *text)
{
    struct buffer joined = {0};
    join_halves(call, &joined);
    const char *at = buffer_text(&joined);
    size_t usual = call->header.cr_as_lf ? usual_break(at) : 0;
    for (at += strspn(at, "\r\n"); at[strspn(at, " \r\n")];) {
        for (; *at && !is_break(*at); at++)
            buffer_add_char(text, *at == EGC_BAD ? '_' : (uint32_t)*at);
        size_t run = strspn(at, "\r\n"), lines = lines_ended(at, run, usual);
        for (at += run; lines > 0 && at[strspn(at, " \r\n")]; lines--)
            buffer_add_char(text, '\n');
    }
    text->failed |= joined.failed;
    buffer_free(&joined);
}

static void describe_address(json_t *record, const struct egc_address *address)
{
    char text[EGC_ADDRESS_TEXT_SIZE];
    bool rescue = address->group == EGC_DISTRESS || address->group == EGC_SAR;
    if (rescue || address->subject)
        record_set_text(record, "subject", (char[]){rescue ? 'D' : address->subject, '\0'});
    record_set_text(record, "group", egc_group_names[address->group]);
    snprintf(text, sizeof text, "%02X", address->code);
    record_set_text(record, "code", text);
    if (*egc_address_format(address, text))
        record_set_text(record, "address", text);
    if (*address->hex)
        record_set_text(record, "address_hex", address->hex);
    if (address->in_doubt)
        json_object_set_new(record, "address_in_doubt", json_true());
}

static void describe_gaps(json_t *record, const struct egc_call *call)
{
    json_t *missing = json_array();
    for (size_t i = 0; i < least_length(call); i += 2)
        if (!half(call, i) || !half(call, i + 1))
            json_array_append_new(missing, json_integer((json_int_t)i / 2 + 1));
    if (call->ended && !call->header.prejoined)
        record_set_number(record, "packets", (double)length_of(call) / 2, 0);
    if (json_array_size(missing) > 0 && !call->header.prejoined)
        json_object_set(record, "missing", missing);
    json_decref(missing);
    record_set_text(record, "end", call->ended ? "nnnn" : "lost");
    /* Readers would otherwise derive this from NAVTEX's character rate, which does not apply. */
    record_set_number(record, "worst_s", 0, 0);
}

json_t *egc_call_record(const struct egc_call *call, double now)
{
    static const char *const PRIORITIES[] = {"routine", "safety", "urgency", "distress"};
    const struct egc_header *header = &call->header;
    struct buffer text = {0};
    egc_call_text(call, &text);
    char id[MESSAGE_ID_SIZE];
    snprintf(id, sizeof id, "EGC-%d", header->number);
    json_t *record =
        json_pack("{ss ss ss ss ss}", "type", "message", "id", id, "service", "safetynet",
                  "priority", PRIORITIES[header->priority], "text", buffer_text(&text));
    describe_address(record, &header->address);
    if (header->presentation != 0)
        record_set_number(record, "presentation", header->presentation, 0);
    describe_gaps(record, call);
    struct message message;
    if (text.failed || message_read(&message, record, now)) {
        json_decref(record);
        record = NULL;
    }
    buffer_free(&text);
    return record;
}
