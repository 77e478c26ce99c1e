#include "once.h"

#include "base/hash.h"
#include "cli/error.h"
#include "cli/records.h"
#include "merge/repeat.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A record's time is in whole seconds, and a fragment may begin with noise before its copy. */
static const double EARLY_S = 3;

enum { DELIMITER_CHARS = 10 }; /* ZCZC, the identity and their separators */

struct held {
    json_t *record;
    struct message message; /* its record is NULL for other types */
    struct copy_origin place;
    struct copy_origin *origins; /* of a joined message */
    size_t origin_count;
    bool dropped;
};

unsigned long long source_of(const json_t *record)
{
    return hash_text(record_text(record, "file", ""));
}

static struct copy_origin place_of(const json_t *record)
{
    return (struct copy_origin){.khz = record_number(record, "khz", NAN),
                                .time = record_time(record, "received", NAN),
                                .source = source_of(record)};
}

static bool is_within(const struct copy_origin *place, const struct copy_origin *origin)
{
    return place->source == origin->source && place->khz == origin->khz &&
           place->time >= origin->time - EARLY_S &&
           place->time < origin->time + origin->seconds - EARLY_S;
}

bool is_from(const json_t *record, const struct copy_origin *origin)
{
    struct copy_origin place = place_of(record);
    return is_within(&place, origin);
}

void once_add(struct once *once, json_t *record, const struct combination *combination)
{
    if (once->count == once->capacity) {
        once->capacity = 2 * once->capacity + 16;
        once->held = cli_allocated(reallocarray(once->held, once->capacity, sizeof *once->held));
    }
    struct held *held = &once->held[once->count++];
    *held = (struct held){.record = json_incref(record), .place = place_of(record)};
    if (record_is(record, "message"))
        message_read(&held->message, record, 0);
    if (combination) {
        size_t size = combination->count * sizeof *held->origins;
        held->origins = memcpy(cli_allocated(malloc(size)), combination->origins, size);
        held->origin_count = combination->count;
    }
}

static bool is_part_of(const struct held *part, const struct held *joined)
{
    for (size_t i = 0; i < joined->origin_count; i++)
        if (is_within(&part->place, &joined->origins[i]))
            return true;
    return false;
}

static bool has_same_identity(const struct message *one, const struct message *other)
{
    return one->record && other->record && one->khz == other->khz && !strcmp(one->id, other->id);
}

static double copies_of(const struct held *held)
{
    return record_number(held->record, "copies", 1);
}

static double legible_chars(const struct held *held)
{
    return record_number(held->record, "chars", 0) - record_number(held->record, "errors", 0);
}

/* The text of a fragment begins with what there is of its header. Of equal ones, the last stays. */
static bool is_better_than_fragment(const struct held *joined, const struct held *fragment)
{
    double gain = legible_chars(joined) - legible_chars(fragment);
    if (joined->message.record)
        return gain + DELIMITER_CHARS >= 0 || message_is_satisfactory(&joined->message);
    return gain > 0 || (gain == 0 && joined > fragment);
}

/* Whether more copies have withdrawn the identity of an earlier joined message. */
static bool puts_header_in_doubt(const struct held *fragment, const struct held *part)
{
    return part->origins && copies_of(fragment) > copies_of(part) &&
           record_text_is(fragment->record, "reason", "header-in-doubt") &&
           !strstr(record_text(fragment->record, "text", ""), part->message.id);
}

/* More copies give a more reliable text, even if they put one more character in doubt. */
static bool replaces_part(const struct held *joined, const struct held *part)
{
    const struct message *message = &joined->message;
    if (part == joined || !is_part_of(part, joined))
        return false;
    if (record_is(part->record, "fragment"))
        return is_better_than_fragment(joined, part);
    if (!message->record && part->message.record)
        return puts_header_in_doubt(joined, part);
    if (!message->whole || !part->message.record)
        return false;
    if (!has_same_identity(message, &part->message)) /* its header was misread */
        return message_is_satisfactory(message) && copies_of(joined) > copies_of(part) &&
               (part->origins || !message_is_satisfactory(&part->message)) &&
               repeat_compare(message, &part->message).same_text;
    if (part->origins)
        return copies_of(joined) > copies_of(part) &&
               message->cer <= MAX(part->message.cer, CER_SATISFACTORY);
    return message->errors < part->message.errors;
}

/* Drops the worse of two copies of one text. A changed forecast can hide behind stars. */
static void keep_better(struct held *earlier, struct held *later)
{
    const struct message *known = &earlier->message, *copy = &later->message;
    if (fabs(copy->received - known->received) > repeat_merge_window(copy->subject) &&
        repeat_merge_window(copy->subject) < REPEAT_WINDOW && strcmp(copy->text, known->text) != 0)
        return;
    struct repeat_comparison comparison = repeat_compare(copy, known);
    if (!comparison.same_text)
        return;
    bool later_wins = comparison.copy_adds;
    if (comparison.copy_adds == comparison.known_adds)
        later_wins = copy->errors != known->errors
                         ? copy->chars - copy->errors > known->chars - known->errors
                         : copies_of(later) > copies_of(earlier);
    (later_wins ? earlier : later)->dropped = true;
}

void once_finish(struct once *once)
{
    struct held *end = once->held + once->count;
    for (struct held *joined = once->held; joined < end; joined++)
        for (struct held *part = once->held; joined->origins && part < end; part++)
            part->dropped |= replaces_part(joined, part);
    for (struct held *later = once->held; later < end; later++)
        for (struct held *earlier = once->held; earlier < later && !later->dropped; earlier++)
            if (!earlier->dropped && has_same_identity(&earlier->message, &later->message))
                keep_better(earlier, later);
    for (struct held *held = once->held; held < end; held++) {
        if (!held->dropped)
            records_write(held->record);
        json_decref(held->record);
        free(held->origins);
    }
    free(once->held);
}
